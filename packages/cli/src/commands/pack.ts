import { join } from 'node:path';
import type { Command } from 'commander';
import { ApplyError } from 'crikit';
import { formatNamed, planPacking } from 'crikit/internal';
import { readFolder } from 'crikit/node';
import { placeCompanions, reportCompanions } from '../files/companions.js';
import { checkExtension, extensionOf } from '../files/extensions.js';
import { systemOptions } from '../files/ffmpeg.js';
import { labelOf, openInput, taskFor } from '../files/inputs.js';
import { checkOutput, writeOutput } from '../files/outputs.js';
import { addOutputOptions, type OutputFlags } from '../options/common.js';
import { addEncoderOptions, type EncoderFlags, encoderSettings } from '../options/encoder.js';
import { withProgress } from '../progress.js';
import { attempt, fail } from '../terminal.js';

interface Flags extends OutputFlags, EncoderFlags {
  format?: string;
  encode?: boolean;
}

async function run(path: string, flags: Flags): Promise<void> {
  const root = await openInput(path);
  const named = formatNamed(extensionOf(flags.output));
  const format = flags.format ?? (named?.can.includes('list') ? named.extension : undefined);
  if (format === undefined) checkExtension(flags.output, formatNamed('afs'));
  const options = { ...taskFor(root), ...encoderSettings(flags), ...systemOptions(), encode: flags.encode, format };
  await attempt(labelOf(root), async () => {
    checkOutput(flags);
    const folder = await readFolder(path, { excluded: [flags.output] });
    try {
      const { name, companions, write } = await withProgress('Preparing', (onProgress) =>
        planPacking(folder, { ...options, onProgress }),
      );
      const beside = placeCompanions(companions, flags.output, { name });
      await writeOutput(flags, 'Packing', write, beside);
      reportCompanions(beside);
    } catch (error) {
      if (!(error instanceof ApplyError)) throw error;
      for (const failure of error.failures) fail(failure.error, labelOf(join(path, failure.file.name)));
    }
  });
}

export function addPackCommand(program: Command): void {
  const command = program
    .command('pack')
    .summary('build a container from a folder')
    .description(
      'Build a container from a folder that extract filled, taking edited, added and removed files. A bank takes edited files only, and its AWBs are written beside it. A plain folder is packed in natural order (2 before 10), and into a CPK with its folders.',
    )
    .argument('<folder>', 'the folder');
  addOutputOptions(command, 'the container')
    .option(
      '--format <format>',
      "afs, cpk, awb, acx, mix, sfd, usm or crilayla, for a folder without crikit.json; by default the output's extension, or afs",
    )
    .option('--encode', 'have each audio file that is named after an entry replace it, encoded like it');
  addEncoderOptions(command, "the game's key, for --encode").action(run);
}
