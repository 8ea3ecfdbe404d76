import type { Command } from 'commander';
import { replace } from 'crikit';
import {
  addEncoderOptions,
  addOutputOptions,
  type EncoderFlags,
  encoderSettings,
  type OutputFlags,
} from '../arguments.js';
import { labelOf, openInput } from '../files/inputs.js';
import { checkOutputIsNotTerminal, spoolToDisk, writeOutput } from '../files/outputs.js';
import { attempt } from '../terminal.js';

interface Flags extends EncoderFlags, OutputFlags {
  raw?: boolean;
}

async function run(container: string, entry: string, file: string, flags: Flags): Promise<void> {
  checkOutputIsNotTerminal(flags);
  const { source, options } = await openInput(container);
  const content = (await openInput(file)).source;
  const settings = { ...options, ...encoderSettings(flags), raw: flags.raw, spool: spoolToDisk };
  await attempt(labelOf(container), () =>
    writeOutput(flags, 'Replacing', (sink, task) => replace(source, entry, content, sink, { ...settings, ...task })),
  );
}

export function addReplaceCommand(program: Command): void {
  const command = program
    .command('replace')
    .summary('replace one entry of a container')
    .description(
      'Replace one entry and change nothing else. Audio that replaces audio of another format is encoded like the original, under the same key. To edit in place, give the container as -o, with --force.',
    )
    .argument('<container>', 'an AFS, MIX or SFD')
    .argument('<entry>', 'an index, a name, or a stream id such as 0xC0')
    .argument('<file>', 'the new content');
  addOutputOptions(command, 'the new container').option('--raw', 'store the file as it is, without encoding it');
  addEncoderOptions(command).action(run);
}
