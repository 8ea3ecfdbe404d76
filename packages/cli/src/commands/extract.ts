import { rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { collectBytes, CrikitError, plural } from '@crikit/core';
import { checkWritable } from '@crikit/core/node';
import { checkStaysIn, makeFolder, readablePath, toDiskPath } from '@crikit/core/node/internal';
import type { Command } from 'commander';
import { type Extraction, planExtraction } from 'crikit';
import { EarlyFiles } from '../files/early-files.js';
import { labelOf, openInput, taskFor } from '../files/inputs.js';
import { writeFiles, writeOutput } from '../files/outputs.js';
import {
  addOutputOptions,
  ENTRY_HELP,
  type KeyFlags,
  keyOption,
  type OutputFlags,
  UsageError,
} from '../options/common.js';
import { withProgress } from '../progress.js';
import { attempt, fail, printMessage } from '../terminal.js';

type Flags = OutputFlags & KeyFlags;

async function fillFolder(
  { files, damage }: Extraction,
  { output, force }: Flags,
  isNew: boolean,
  early: EarlyFiles,
): Promise<void> {
  // All are checked first, so that a folder is never left as a mix of two extractions.
  for (const { name } of isNew ? [] : files) {
    checkStaysIn(output, join(output, name));
    checkWritable(join(output, name), force);
  }
  const totalBytes = files.reduce((sum, { size }) => sum + (size ?? 0), 0);
  let [doneBytes, unread] = [0, 0];
  await withProgress('Extracting', async (onProgress) => {
    async function writeInTurn(some: Extraction['files']): Promise<void> {
      for (const { name, id, size, write } of some) {
        if (early.place(id, join(output, name))) continue;
        // A compressed entry shows its damage only when it is read, and costs no other.
        await writeFiles([{ path: join(output, name), write }], force).catch((error: unknown) => {
          if (!(error instanceof CrikitError) || error.code === 'io') throw error;
          fail(error, name);
          unread++;
        });
        onProgress((doneBytes += size ?? 0) / totalBytes);
      }
    }
    // A movie's crikit.json has to be compressed, which fits into the waits for the disk. It must not exist before
    // the entries do, so it is written last.
    const manifest = files.find(({ size }) => size === null);
    const [text] = await Promise.all([
      manifest && collectBytes(manifest.write),
      writeInTurn(files.filter((file) => file !== manifest)),
    ]);
    if (manifest && text)
      await writeFiles([{ path: join(output, manifest.name), write: (sink) => sink.write(text) }], force);
  });
  printMessage(
    `extracted ${plural(files.length - unread, 'file')} to ${labelOf(output)}${damage.length + unread > 0 ? `, ${damage.length + unread} failed` : ''}`,
  );
}

async function extract(file: string, entries: string[], flags: Flags): Promise<void> {
  const root = await openInput(file);
  if (root.isFolder && entries.length === 0)
    throw new UsageError(`${labelOf(root)} is a folder, so give the path of an entry in it`);
  const selected = entries.length > 0 ? entries.map(readablePath) : undefined;
  async function plan(onBytes?: EarlyFiles['write']): Promise<Extraction> {
    const extraction = await planExtraction(root, { ...taskFor(root), keys: flags.key, entries: selected, onBytes });
    for (const damage of extraction.damage) fail(damage, labelOf(root));
    return extraction;
  }
  if (flags.output === '-') {
    for (const { write } of (await plan()).files) await writeOutput(flags, 'Extracting', write);
    return;
  }

  const [newFolders, early] = [makeFolder(flags.output), new EarlyFiles(flags.output)];
  let extraction: Extraction | undefined;
  try {
    extraction = await plan(selected ? undefined : early.write);
    await early.finish();
    await fillFolder(extraction, flags, newFolders.length > 0, early);
  } finally {
    await early.discard();
    for (const folder of extraction ? [] : newFolders) rmdirSync(toDiskPath(folder));
  }
}

export function addExtractCommand(program: Command): void {
  const command = program
    .command('extract')
    .summary("copy a container's entries out")
    .description(
      'Copy entries or streams out byte for byte. Extracting all of them also writes a crikit.json, from which pack rebuilds the container.',
    )
    .argument('<container>', 'an archive, a bank, a movie, a disc image, an AIX, or a folder of them')
    .argument('[entry...]', `each ${ENTRY_HELP}; by default all`);
  addOutputOptions(command, 'the folder, or - to send one entry to standard output', 'folder')
    .addOption(keyOption("the game's key, to be told the key that files from a bank need on their own"))
    .action((file: string, entries: string[], flags: Flags) => {
      if (flags.output === '-' && entries.length !== 1) throw new UsageError('-o - takes exactly one entry');
      return attempt(labelOf(file), () => extract(file, entries, flags));
    });
}
