import { closeSync, mkdirSync, mkdtempSync, openSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { ByteSink, ByteSource, TaskOptions, Writer } from '@crikit/core';
import { fileSource, partialPathFor, withIoErrors, writeFileAtomically, writeToDescriptor } from '@crikit/core/node';
import { type OutputFlags, UsageError } from '../arguments.js';
import { withProgress } from '../progress.js';
import { interruptible, removeAtExit } from './cleanup.js';

/** Makes a folder, and those above it. */
export function makeFolder(path: string): void {
  withIoErrors('write', path, () => {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
    // Node's own recursive form never returns where a file system refuses new folders as missing, as /proc does.
    if (dirname(path) !== path) makeFolder(dirname(path));
    try {
      mkdirSync(path);
    } catch (error) {
      // Another worker may have just made it.
      if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
    }
  });
}

/** Whether a path is a device or a named pipe, such as /dev/null. Renaming a file onto it would destroy it. */
function isStream(path: string): boolean {
  const stats = withIoErrors('write', path, () => statSync(path, { throwIfNoEntry: false }));
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

async function writeInPlace(path: string, writer: Writer): Promise<void> {
  const descriptor = withIoErrors('write', path, () => openSync(path, 'w'));
  try {
    await writeToDescriptor(descriptor, path, writer);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes a file, whole or not at all. */
export async function writeFile(path: string, overwrite: boolean | undefined, writer: Writer): Promise<void> {
  const partialPath = partialPathFor(path);
  const keep = removeAtExit(partialPath);
  await writeFileAtomically(path, writer, { overwrite, partialPath });
  keep();
}

/** Refuses to send binary data to a terminal. */
export function checkOutputIsNotTerminal({ output }: Partial<OutputFlags>): void {
  if (output === '-' && process.stdout.isTTY)
    throw new UsageError('standard output is a terminal; pipe it, or give a file to -o');
}

/** Writes a command's one output, to a file or to standard output, and shows its progress. */
export function writeOutput(
  { output, force }: OutputFlags,
  title: string,
  write: (sink: ByteSink, task: TaskOptions) => Promise<unknown>,
): Promise<void> {
  return withProgress(title, (onProgress) => {
    const writer: Writer = (sink) => write(sink, { onProgress, signal: interruptible });
    if (output === '-') return writeToDescriptor(1, 'standard output', writer);
    if (isStream(output)) return writeInPlace(output, writer);
    makeFolder(dirname(output));
    return writeFile(output, force, writer);
  });
}

let spoolFolder: string | undefined;
let spoolCount = 0;

/** Writes a temporary file that lasts until the process ends, and returns its path. */
export async function writeTemporary(writer: Writer): Promise<string> {
  if (spoolFolder === undefined) {
    spoolFolder = withIoErrors('write', tmpdir(), () => mkdtempSync(join(tmpdir(), 'crikit-')));
    removeAtExit(spoolFolder);
  }
  const path = join(spoolFolder, String(spoolCount++));
  await writeInPlace(path, writer);
  return path;
}

/** A spool on disk, so that memory does not grow with the audio. */
export async function spoolToDisk(writer: Writer): Promise<ByteSource> {
  return fileSource(await writeTemporary(writer));
}
