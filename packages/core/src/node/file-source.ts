import { closeSync, fstatSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { A_STRING, checkArgument } from '../arguments.js';
import type { ByteSource } from '../byte-source.js';
import { CrikitError } from '../errors.js';
import { readablePath, toDiskPath } from './disk-paths.js';
import { withIoErrors } from './io-errors.js';

const OPEN_FILES = 16;

/** The descriptors in use, oldest first. Few are kept, so that ten thousand sources can exist at once. */
const descriptors = new Map<ByteSource, number>();

const paths = new WeakMap<ByteSource, string>();

/** The path of a source that is a whole file. */
export const pathOfSource = (source: ByteSource): string | undefined => paths.get(source);

function close(source: ByteSource, descriptor: number): void {
  descriptors.delete(source);
  closeSync(descriptor);
}

/** Closes every file that a source has open. The sources stay usable, and open their files again when read. */
export function closeFiles(): void {
  for (const [source, descriptor] of descriptors) close(source, descriptor);
}

function descriptorOf(source: ByteSource, path: string): number {
  let descriptor = descriptors.get(source);
  if (descriptor === undefined) {
    if (descriptors.size >= OPEN_FILES) close(...[...descriptors][0]);
    descriptor = openSync(toDiskPath(path), 'r');
    descriptors.set(source, descriptor);
  }
  return descriptor;
}

const isSameFile = (now: Stats, then: Stats): boolean =>
  now.ino === then.ino && now.size === then.size && now.mtimeMs === then.mtimeMs && now.nlink > 0 === then.nlink > 0;

/** A file on disk as a source. It needs no closing. Reading it fails once the file has changed. */
export function fileSource(path: string): ByteSource {
  checkArgument('path', path, A_STRING);
  const stats = withIoErrors('read', path, () => statSync(toDiskPath(path)));
  const unreadable = (cause: string): CrikitError =>
    new CrikitError('io', `cannot read ${readablePath(path)}: ${cause}`);
  if (!stats.isFile()) throw unreadable(`it is ${stats.isDirectory() ? 'a folder' : 'not a regular file'}`);

  const changed = (): CrikitError => unreadable('it has changed since it was opened');
  let pendingCheck: Promise<void> | undefined;

  // Reads are synchronous: from the system's cache they take less time than a trip through the thread pool.
  function read(offset: number, wanted: number, scratch?: Uint8Array): Uint8Array {
    const length = Math.max(0, Math.min(wanted, stats.size - offset));
    const bytes = scratch?.subarray(0, length) ?? new Uint8Array(length);
    for (let filled = 0; filled < length;) {
      const count = readSync(descriptorOf(source, path), bytes, filled, length - filled, offset + filled);
      if (count === 0) throw changed();
      filled += count;
    }
    return bytes;
  }

  /** Offsets that were read from the old bytes would point anywhere in the new ones. */
  function checkUnchanged(): void {
    pendingCheck = undefined;
    const descriptor = descriptors.get(source);
    if (!isSameFile(descriptor === undefined ? statSync(toDiskPath(path)) : fstatSync(descriptor), stats))
      throw changed();
  }

  const source: ByteSource = {
    size: stats.size,
    isExact: true,
    async read(offset, wanted, scratch) {
      const bytes = withIoErrors('read', path, () => read(offset, wanted, scratch));
      // The check costs as much as a small read, so reads that are made together share the one that follows them.
      if (bytes.length > 0)
        await (pendingCheck ??= Promise.resolve().then(() => withIoErrors('read', path, checkUnchanged)));
      return bytes;
    },
  };
  paths.set(source, path);
  return source;
}
