import { join } from 'node:path';
import { collectBytes, plural } from '@crikit/core';
import { checkWritable } from '@crikit/core/node';
import type { Command } from 'commander';
import { type Extraction, planExtraction } from 'crikit';
import { addOutputOptions, keyOption, type OutputFlags, UsageError } from '../arguments.js';
import { labelOf, openInput } from '../files/inputs.js';
import { checkOutputIsNotTerminal, makeFolder, writeFile, writeOutput } from '../files/outputs.js';
import { withProgress } from '../progress.js';
import { attempt, printError, printMessage } from '../terminal.js';

interface Flags extends OutputFlags {
  key?: string;
}

async function fillFolder({ files, damage }: Extraction, { output, force }: Flags): Promise<void> {
  makeFolder(output);
  // All are checked first, so that a folder is never left as a mix of two extractions.
  for (const { name } of files) checkWritable(join(output, name), force);
  const totalBytes = files.reduce((sum, { size }) => sum + (size ?? 0), 0);
  let doneBytes = 0;
  await withProgress('Extracting', async (onProgress) => {
    async function writeInTurn(some: Extraction['files']): Promise<void> {
      for (const { name, size, write } of some) {
        await writeFile(join(output, name), force, write);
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
    if (manifest && text) await writeFile(join(output, manifest.name), force, (sink) => sink.write(text));
  });
  printMessage(
    `extracted ${plural(files.length, 'file')} to ${output}${damage.length > 0 ? `, ${damage.length} failed` : ''}`,
  );
}

async function extract(file: string, entries: string[], flags: Flags): Promise<void> {
  const { source, options } = await openInput(file);
  const extraction = await planExtraction(source, {
    ...options,
    key: flags.key,
    entries: entries.length > 0 ? entries : undefined,
  });
  for (const { message } of extraction.damage) printError(`${labelOf(file)}: ${message}`);
  if (flags.output !== '-') return fillFolder(extraction, flags);
  for (const { write } of extraction.files) await writeOutput(flags, 'Extracting', write);
}

export function addExtractCommand(program: Command): void {
  const command = program
    .command('extract')
    .summary("copy a container's entries out")
    .description(
      'Copy entries or streams out byte for byte. Extracting all of them also writes a crikit.json, from which pack rebuilds the container.',
    )
    .argument('<container>', 'an AFS, MIX, SFD, AIX, ACB or AWB')
    .argument('[entry...]', 'indexes, names or stream ids; by default all');
  addOutputOptions(command, 'the folder, or - to send one entry to standard output', 'folder')
    .addOption(keyOption("the game's key, to be told the key that files from a bank need on their own"))
    .action((file: string, entries: string[], flags: Flags) => {
      if (flags.output === '-' && entries.length !== 1) throw new UsageError('-o - takes exactly one entry');
      checkOutputIsNotTerminal(flags);
      return attempt(labelOf(file), () => extract(file, entries, flags));
    });
}
