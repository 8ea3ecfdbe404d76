import { CommanderError } from 'commander';
import { UsageError } from './arguments.js';
import { createProgram } from './program.js';
import { describeError, printError } from './terminal.js';

function exitCodeFor(error: unknown): number {
  // Commander has already printed its own errors.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  printError(describeError(error));
  return error instanceof UsageError ? 2 : 1;
}

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = exitCodeFor(error);
  });
