import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ByteSource, copySource, sliceSource, type Writer } from '@crikit/core';
import { fileSource, withIoErrors } from '@crikit/core/node';
import { writeInPlace } from '@crikit/core/node/internal';
import { removeAtExit } from './cleanup.js';

let folder: string | undefined;

/** A folder that lasts until the process ends. Only the main thread can see to that, so it hands workers its own. */
export function temporaryFolder(handed?: string): string {
  folder ??= handed;
  if (folder === undefined) {
    folder = withIoErrors('write', tmpdir(), () => mkdtempSync(join(tmpdir(), 'crikit-')));
    removeAtExit(folder);
  }
  return folder;
}

export const temporaryPath = (): string => join(temporaryFolder(), Math.random().toString(36).slice(2));

/** Writes a file in that folder, and returns its path. */
export async function writeTemporary(writer: Writer): Promise<string> {
  const path = temporaryPath();
  await writeInPlace(path, writer, { flags: 'wx' });
  return path;
}

/** A spool on disk, so that memory does not grow with the audio. */
export async function spoolToDisk(writer: Writer): Promise<ByteSource> {
  return fileSource(await writeTemporary(writer));
}

/** A stretch of a temporary file. */
export interface Stretch {
  path: string;
  offset: number;
  size: number;
}

let shelf: { path: string; size: number } | undefined;

/** Adds bytes to this thread's one file of results. Making and removing a file for each would take longer than a voice. */
export async function shelve(source: ByteSource): Promise<Stretch> {
  const { path, size: offset } = shelf ?? { path: await writeTemporary(() => Promise.resolve()), size: 0 };
  // If this fails, where the file ends is not known.
  shelf = undefined;
  await writeInPlace(path, (sink) => copySource(source, sink), { flags: 'a' });
  shelf = { path, size: offset + source.size };
  return { path, offset, size: source.size };
}

/** Gives a function that opens what has been shelved. All of that must be written by now. */
export function openShelves(): (stretch: Stretch) => ByteSource {
  const files = new Map<string, ByteSource>();
  return ({ path, offset, size }) => {
    const file = files.get(path) ?? fileSource(path);
    files.set(path, file);
    return sliceSource(file, offset, size);
  };
}
