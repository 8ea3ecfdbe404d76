import { readFileSync } from 'node:fs';
import { fromDiskPath } from '@crikit/core/node/internal';
import { CommanderError } from 'commander';
import { createProgram } from './program.js';
import { fail } from './terminal.js';

/** Node reads arguments as UTF-8, which spoils a path in Shift-JIS. Linux still has its bytes. */
function commandLine(): string[] {
  const words = process.argv.slice(2);
  if (process.platform !== 'linux' || !words.some((word) => word.includes('\ufffd'))) return words;
  const exact = readFileSync('/proc/self/cmdline', 'latin1')
    .split('\0')
    .slice(-words.length - 1, -1);
  return exact.map((word) => fromDiskPath(Buffer.from(word, 'latin1')));
}

createProgram()
  .parseAsync(commandLine(), { from: 'user' })
  .catch((error: unknown) => {
    // Commander has already printed its own errors.
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else fail(error);
  });
