import { lstatSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CrikitError } from '@crikit/core';
import { fileSource, withIoErrors } from '@crikit/core/node';
import { toDiskPath } from '@crikit/core/node/internal';
import type { Command } from 'commander';
import { ApplyError, type Folder, pack, type TreeNode } from 'crikit';
import { formatNamed } from 'crikit/internal';
import { checkExtension, extensionOf } from '../files/extensions.js';
import { systemOptions } from '../files/ffmpeg.js';
import { labelOf, openInput, pathOf, taskFor } from '../files/inputs.js';
import { leadsInto, writeOutput } from '../files/outputs.js';
import { addOutputOptions, type OutputFlags } from '../options/common.js';
import { addEncoderOptions, type EncoderFlags, encoderSettings } from '../options/encoder.js';
import { attempt, fail, reportAbout } from '../terminal.js';

interface Flags extends OutputFlags, EncoderFlags {
  format?: string;
  encode?: boolean;
}

async function toFolder(root: TreeNode, output: string): Promise<Folder> {
  if (!root.isFolder) throw new CrikitError('io', `cannot read ${labelOf(root)}: it is not a folder`);
  const paths = new Map<string, string>();
  for (const child of await root.children()) {
    if (child.isFolder) reportAbout(labelOf(root)).onNote(`${child.name} is a folder, and is not packed as an entry`);
    else if (resolve(pathOf(child)) !== resolve(output)) paths.set(child.name, pathOf(child));
  }
  return {
    names: [...paths.keys()],
    open(name) {
      const path = paths.get(name) ?? join(pathOf(root), name);
      if (!withIoErrors('read', path, () => lstatSync(toDiskPath(path), { throwIfNoEntry: false }))) return null;
      const source = fileSource(path);
      if (leadsInto(pathOf(root), path)) return source;
      throw new CrikitError('io', `cannot read ${labelOf(path)}: it is a link that leads outside the folder`);
    },
  };
}

async function run(path: string, flags: Flags): Promise<void> {
  const root = await openInput(path);
  const named = formatNamed(extensionOf(flags.output));
  const format = flags.format ?? (named?.can.includes('list') ? named.extension : undefined);
  if (format === undefined) checkExtension(flags.output, formatNamed('afs'));
  const options = { ...taskFor(root), ...encoderSettings(flags), ...systemOptions(), encode: flags.encode, format };
  await attempt(labelOf(root), async () => {
    const folder = await toFolder(root, flags.output);
    await writeOutput(flags, 'Packing', (sink, task) => pack(folder, sink, { ...options, ...task })).catch(
      (error: unknown) => {
        if (!(error instanceof ApplyError)) throw error;
        for (const failure of error.failures) fail(failure.error, labelOf(join(path, failure.file.name)));
      },
    );
  });
}

export function addPackCommand(program: Command): void {
  const command = program
    .command('pack')
    .summary('build a container from a folder')
    .description(
      'Build a container from a folder that extract filled, taking edited, added and removed files. A plain folder is packed in natural order (2 before 10).',
    )
    .argument('<folder>', 'the folder');
  addOutputOptions(command, 'the container')
    .option(
      '--format <format>',
      "afs, mix or sfd, for a folder without crikit.json; by default the output's extension, or afs",
    )
    .option('--encode', 'have each audio file that is named after an entry replace it, encoded like it');
  addEncoderOptions(command, "the game's key, for --encode").action(run);
}
