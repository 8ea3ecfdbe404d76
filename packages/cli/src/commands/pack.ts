import { existsSync, realpathSync } from 'node:fs';
import { extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { CrikitError } from '@crikit/core';
import { fileSource, withIoErrors } from '@crikit/core/node';
import type { Command } from 'commander';
import { type Folder, pack } from 'crikit';
import { addOutputOptions, type OutputFlags } from '../arguments.js';
import { isFolder, namesIn } from '../files/inputs.js';
import { checkOutputIsNotTerminal, writeOutput } from '../files/outputs.js';
import { attempt, reportAbout } from '../terminal.js';

interface Flags extends OutputFlags {
  format?: string;
}

const CONTAINER_EXTENSIONS = ['afs', 'mix', 'sfd', 'aix', 'acb', 'awb', 'cpk', 'usm'];

function openFolder(path: string, output: string): Folder {
  const root = withIoErrors('read', path, () => realpathSync(path));
  const names = namesIn(path).filter((name) => {
    if (!isFolder(join(path, name))) return resolve(path, name) !== resolve(output);
    reportAbout(path).onNote(`${name} is a folder, and is not packed as an entry`);
    return false;
  });
  return {
    names,
    open(name) {
      if (!existsSync(join(path, name))) return null;
      const inside = relative(root, realpathSync(join(path, name)));
      if (inside.split(sep)[0] === '..' || isAbsolute(inside)) {
        throw new CrikitError('io', `cannot read ${join(path, name)}: it is a link that leads outside the folder`);
      }
      return fileSource(join(path, name));
    },
  };
}

async function run(path: string, flags: Flags): Promise<void> {
  checkOutputIsNotTerminal(flags);
  const format =
    flags.format ?? CONTAINER_EXTENSIONS.find((known) => extname(flags.output).toLowerCase() === `.${known}`);
  await attempt(path, () => {
    const folder = openFolder(path, flags.output);
    return writeOutput(flags, 'Packing', (sink, task) => pack(folder, sink, { ...reportAbout(path), ...task, format }));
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
    .action(run);
}
