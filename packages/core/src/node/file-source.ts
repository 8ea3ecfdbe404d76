import { closeSync, fstatSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { A_STRING, checkArgument } from '../arguments.js';
import type { ByteSource } from '../byte-source.js';
import { CrikitError } from '../errors.js';
import { readablePath, toDiskPath } from './disk-paths.js';
import { withIoErrors } from './io-errors.js';

const OPEN_FILES = 16;

/** The files that are open, oldest first. Few are kept, so that a hundred thousand sources can exist at once. */
const opened: { source: FileSource; descriptor: number }[] = [];

/** Closes every file that a source has open. The sources stay usable, and open their files again when read. */
export function closeFiles(): void {
  for (const { descriptor } of opened.splice(0)) closeSync(descriptor);
}

const openDescriptorOf = (source: FileSource): number | undefined =>
  opened.findLast((one) => one.source === source)?.descriptor;

function descriptorOf(source: FileSource): number {
  let descriptor = openDescriptorOf(source);
  if (descriptor === undefined) {
    if (opened.length >= OPEN_FILES) closeSync(opened.splice(0, 1)[0].descriptor);
    descriptor = openSync(toDiskPath(source.path), 'r');
    opened.push({ source, descriptor });
  }
  return descriptor;
}

const unreadable = (path: string, cause: string): CrikitError =>
  new CrikitError('io', `cannot read ${readablePath(path)}: ${cause}`);
const CHANGED = 'it has changed since it was opened';

/** It holds as little as it can, since there is one for each file of a game. */
export class FileSource implements ByteSource {
  readonly size: number;
  readonly isExact = true;
  readonly #inode: number;
  readonly #modified: number;
  #pendingCheck: Promise<void> | undefined;

  constructor(
    readonly path: string,
    stats: Stats,
  ) {
    if (!stats.isFile()) throw unreadable(path, `it is ${stats.isDirectory() ? 'a folder' : 'not a regular file'}`);
    this.size = stats.size;
    this.#inode = stats.nlink > 0 ? stats.ino : -1;
    this.#modified = stats.mtimeMs;
  }

  // Reads are synchronous: from the system's cache they take less time than a trip through the thread pool.
  #fill(bytes: Uint8Array, offset: number): void {
    for (let filled = 0; filled < bytes.length;) {
      const count = readSync(descriptorOf(this), bytes, filled, bytes.length - filled, offset + filled);
      if (count === 0) throw unreadable(this.path, CHANGED);
      filled += count;
    }
  }

  /** Offsets that were read from the old bytes would point anywhere in the new ones. */
  #checkUnchanged(): void {
    this.#pendingCheck = undefined;
    const descriptor = openDescriptorOf(this);
    const { ino, nlink, size, mtimeMs } =
      descriptor === undefined ? statSync(toDiskPath(this.path)) : fstatSync(descriptor);
    if ((nlink > 0 ? ino : -1) !== this.#inode || size !== this.size || mtimeMs !== this.#modified)
      throw unreadable(this.path, CHANGED);
  }

  async read(offset: number, wanted: number, scratch?: Uint8Array): Promise<Uint8Array> {
    const length = Math.max(0, Math.min(wanted, this.size - offset));
    const bytes = scratch?.subarray(0, length) ?? new Uint8Array(length);
    if (length === 0) return bytes;
    withIoErrors('read', this.path, () => this.#fill(bytes, offset));
    // The check costs as much as a small read, so reads that are made together share the one that follows them.
    await (this.#pendingCheck ??= Promise.resolve().then(() =>
      withIoErrors('read', this.path, () => this.#checkUnchanged()),
    ));
    return bytes;
  }
}

/** A file on disk as a source. It needs no closing. Reading it fails once the file has changed. */
export function fileSource(path: string): ByteSource {
  checkArgument('path', path, A_STRING);
  const source = new FileSource(
    path,
    withIoErrors('read', path, () => statSync(toDiskPath(path))),
  );
  // So that it works when it is taken off its object, or spread into another.
  source.read = source.read.bind(source);
  return source;
}

/** Reads a whole file, of a known size, into `room`, which must be larger. */
export function readSmallFile(path: string, size: number, room: Uint8Array): Uint8Array {
  return withIoErrors('read', path, () => {
    const descriptor = openSync(toDiskPath(path), 'r');
    try {
      let filled = 0;
      for (let count = 1; count > 0 && filled < size; filled += count)
        count = readSync(descriptor, room, filled, size + 1 - filled, filled);
      if (filled !== size) throw unreadable(path, CHANGED);
      return room.subarray(0, size);
    } finally {
      closeSync(descriptor);
    }
  });
}
