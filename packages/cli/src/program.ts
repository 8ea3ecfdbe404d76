import { printable } from '@crikit/core';
import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { addApplyCommand } from './commands/apply.js';
import { addCipherCommands } from './commands/cipher.js';
import { addDecodeCommand } from './commands/decode.js';
import { addEncodeCommand } from './commands/encode.js';
import { addExtractCommand } from './commands/extract.js';
import { addInfoCommand } from './commands/info.js';
import { addInspectCommand } from './commands/inspect.js';
import { addKeyCommand } from './commands/key.js';
import { addListCommand } from './commands/list.js';
import { addMuxCommand } from './commands/mux.js';
import { addPackCommand } from './commands/pack.js';
import { addReplaceCommand } from './commands/replace.js';
import { addVerifyCommand } from './commands/verify.js';
import { useKeys } from './files/inputs.js';
import type { KeyFlags } from './options/common.js';

const COMMANDS = [
  addInfoCommand,
  addDecodeCommand,
  addApplyCommand,
  addEncodeCommand,
  addCipherCommands,
  addKeyCommand,
  addListCommand,
  addExtractCommand,
  addPackCommand,
  addReplaceCommand,
  addMuxCommand,
  addVerifyCommand,
  addInspectCommand,
];

const FOOTER = `
Formats are detected by content. A file named - is standard input or output.
Exit status: 0 on success, 1 for bad data or a failed check, 2 for a bad command line.`;

/** The whole command line. */
export function createProgram(): Command {
  const program = new Command('crikit')
    .description('Hear, convert and replace the audio in CRI and Westwood game files.')
    .version(manifest.version)
    .addHelpText('after', FOOTER)
    .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) })
    .showHelpAfterError('(add --help for usage)')
    .hook('preAction', (_program, command) => useKeys(command.opts<KeyFlags>().key))
    .exitOverride();
  for (const add of COMMANDS) add(program);
  return program;
}
