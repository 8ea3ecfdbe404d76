import { join } from 'node:path';
import { checkStaysIn, readablePath } from '@crikit/core/node/internal';
import type { Command } from 'commander';
import { findNode } from 'crikit';
import { replaceAt } from 'crikit/internal';
import { companionsBeside, naming, reportCompanions } from '../files/companions.js';
import { checkExtension, extensionOf } from '../files/extensions.js';
import { systemOptions } from '../files/ffmpeg.js';
import { labelOf, openInput, pathInFolder, taskFor } from '../files/inputs.js';
import { checkOutput, namesFolder, writeCopies } from '../files/outputs.js';
import { addOutputOptions, ENTRY_HELP, jobsOption, type OutputFlags, subkeyOption } from '../options/common.js';
import { addEncoderOptions, type EncoderFlags, encoderSettings } from '../options/encoder.js';
import { withProgress } from '../progress.js';
import { attempt } from '../terminal.js';

interface Flags extends EncoderFlags, OutputFlags {
  raw?: boolean;
  jobs?: number;
}

async function run(container: string, entry: string, file: string, flags: Flags): Promise<void> {
  const [root, content] = [await openInput(container, flags), await openInput(file)];
  let { output } = flags;
  if (!root.isFolder && namesFolder(output)) output = join(output, root.name);
  if (!root.isFolder) checkOutput({ ...flags, output });
  checkExtension(output, await root.format(), root.name);
  const settings = { ...taskFor(root), ...encoderSettings(flags), ...systemOptions(), raw: flags.raw };
  const { withHelpers } = await import('../batch/helpers.js');
  await attempt(labelOf(root), async () => {
    // An empty slot has no node, and whatever else is wrong is reported below.
    const format = await findNode(root, readablePath(entry)).then(
      (target) => target.format(),
      () => null,
    );
    const [{ node, source }, ...others] = await withProgress('Encoding', (onProgress) =>
      withHelpers(content, format, flags, (helpers) =>
        replaceAt(root, readablePath(entry), content, { ...settings, ...helpers, onProgress }),
      ),
    );
    const isIntoFolder = root.isFolder && output !== '-' && (namesFolder(output) || extensionOf(output) === '');
    if (isIntoFolder) {
      output = join(output, pathInFolder(node));
      checkStaysIn(flags.output, output);
    } else checkExtension(output, await node.format(), node.name);
    const beside = (await companionsBeside(node, others, output)).filter(({ isChanged }) => isChanged || !isIntoFolder);
    checkOutput({ ...flags, output });
    await writeCopies([{ path: output, source: await naming({ node, source }, beside) }, ...beside], flags.force);
    reportCompanions(beside);
  });
}

export function addReplaceCommand(program: Command): void {
  const command = program
    .command('replace')
    .summary('replace one entry of a container')
    .description(
      'Replace one entry and change nothing else. Audio that replaces audio of another format is encoded like the original, under the same key, and so is video, through FFmpeg. The AWBs of an ACB, the CPK of a CSB, or the tracks of a cue sheet or a GDI are written beside it and named after it. To edit in place, give the container as -o, with --force.',
    )
    .argument('<container>', 'an archive, a bank, a movie, a disc image, or a folder of them')
    .argument('<entry>', ENTRY_HELP)
    .argument('<file>', 'the new content');
  addOutputOptions(command, 'the new container; for a folder, also a folder to put it in at its path').option(
    '--raw',
    'store the file as it is, without encoding it',
  );
  addEncoderOptions(command, "the game's key").addOption(subkeyOption()).addOption(jobsOption()).action(run);
}
