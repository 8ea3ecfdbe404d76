import * as fs from 'node:fs';
import { dirname, isAbsolute, sep } from 'node:path';
import { A_FUNCTION, A_STRING, checkArgument, checkOptions } from '../arguments.js';
import type { Writer } from '../byte-sink.js';
import type { ByteSource } from '../byte-source.js';
import { CrikitError } from '../errors.js';
import { writeToDescriptor } from './descriptor-sink.js';
import { fromDiskPath, readablePath, toDiskPath } from './disk-paths.js';
import { closeFiles } from './file-source.js';
import { toIoError, withIoErrors } from './io-errors.js';
import { writeByPatching } from './patch-file.js';

/** The options of {@link writeFileAtomically}. */
export interface WriteFileOptions {
  /** Whether an existing file may be replaced. */
  overwrite?: boolean;
  /** The path to write to until the file is complete. Give it in order to clean up after an interrupt. */
  partialPath?: string;
  /** Set if the file's folder has just been made, so that nothing can be in the way. @internal */
  isNew?: boolean;
}

/** If a writer only copies a source, that may have a quicker way to the disk. */
export interface StageOptions {
  source?: ByteSource;
  onProgress?: (fraction: number) => void;
}

/** A file that is complete, and not yet in its place. */
export interface StagedFile {
  commit(): void;
  discard(): void;
}

/** The names of a process's own descriptors. Whatever they lead to is already open, and must not be swapped for another file. */
const OWN_DESCRIPTOR = /^\/(?:dev\/(?:stdout|stderr|fd\/\d+)|proc\/self\/fd\/\d+)$/;

/** A path beside another. Joining would fold `..`, which is wrong where a folder on the way is a link. */
const beside = (path: string, name: string): string => dirname(path) + sep + name;

/** Where the bytes go that are written to `path`: the end of its chain of links, whether that exists or not. */
export function linkTarget(path: string): string {
  return withIoErrors('write', path, () => {
    // This throws if the links go round in a circle.
    fs.statSync(toDiskPath(path), { throwIfNoEntry: false });
    let target = path;
    while (fs.lstatSync(toDiskPath(target), { throwIfNoEntry: false })?.isSymbolicLink()) {
      const link = fromDiskPath(fs.readlinkSync(toDiskPath(target), 'buffer'));
      target = isAbsolute(link) ? link : beside(target, link);
    }
    return target;
  });
}

/** A new name for an unfinished file, beside its target so that renaming it is atomic. @internal */
export function partialPathFor(path: string, isNew = false): string {
  return beside(isNew ? path : linkTarget(path), `.crikit-${Math.random().toString(36).slice(2)}.part`);
}

const isStream = (path: string, stats: fs.Stats | undefined): boolean =>
  stats !== undefined && (!stats.isFile() || OWN_DESCRIPTOR.test(path));

/** Throws unless `path` is free, is a device or a pipe, or is a file that may be replaced. Returns what is there. @internal */
export function checkWritable(path: string, overwrite = false): fs.Stats | undefined {
  const existing = withIoErrors('write', path, () => fs.statSync(toDiskPath(path), { throwIfNoEntry: false }));
  if (existing?.isDirectory()) throw new CrikitError('io', `cannot write ${readablePath(path)}: it is a folder`);
  // A disk's device holds data as a file does.
  if (existing && !overwrite && (existing.isBlockDevice() || !isStream(path, existing))) {
    throw new CrikitError('io', `${readablePath(path)} already exists`, { hint: { code: 'overwrite' } });
  }
  return existing;
}

/** Opens `at`, runs a writer into it and closes it. Errors call it `path`. */
export async function writeInPlace(
  path: string,
  writer: Writer,
  { at = path, flags = 'w', flush = false } = {},
): Promise<void> {
  const descriptor = withIoErrors('write', path, () => fs.openSync(toDiskPath(at), flags));
  try {
    await writeToDescriptor(descriptor, path, writer);
    if (flush) withIoErrors('write', path, () => fs.fsyncSync(descriptor));
  } finally {
    withIoErrors('write', path, () => fs.closeSync(descriptor));
  }
}

/** The first half of {@link writeFileAtomically}, for files that must appear together. */
export async function stageFile(
  path: string,
  writer: Writer,
  options: WriteFileOptions & StageOptions = {},
): Promise<StagedFile> {
  const existing = options.isNew ? undefined : checkWritable(path, options.overwrite);
  if (isStream(path, existing)) {
    await writeInPlace(path, writer, { flags: existing?.isFile() ? 'a' : 'w' });
    return { commit: () => undefined, discard: () => undefined };
  }

  const { partialPath = partialPathFor(path) } = options;
  const discard = (): void => fs.rmSync(toDiskPath(partialPath), { force: true });
  try {
    // After a power cut, a rename that reached the disk before the data would have destroyed the old file.
    const [flush, { source, onProgress }] = [existing !== undefined, options];
    const isPatched = source && (await writeByPatching(source, path, partialPath, flush, onProgress));
    if (!isPatched) await writeInPlace(path, writer, { at: partialPath, flags: 'wx', flush });
  } catch (error) {
    discard();
    throw error;
  }
  const commit = (): void =>
    withIoErrors('write', path, () => {
      if (existing) {
        // Windows does not replace a file that is open.
        closeFiles();
        fs.chmodSync(toDiskPath(partialPath), existing.mode);
      }
      fs.renameSync(toDiskPath(partialPath), toDiskPath(options.isNew ? path : linkTarget(path)));
    });
  return { commit, discard };
}

/**
 * Runs a writer into a new file beside `path`, and renames that when it is complete. Whatever happens, `path` holds
 * either its old contents or all of the new ones, so the writer may be reading from it. A link is followed, and a
 * device or a pipe is simply written to.
 */
export async function writeFileAtomically(path: string, writer: Writer, options: WriteFileOptions = {}): Promise<void> {
  checkArgument('path', path, A_STRING);
  checkArgument('writer', writer, A_FUNCTION);
  checkOptions(options);
  const staged = await stageFile(path, writer, options);
  try {
    staged.commit();
  } catch (error) {
    staged.discard();
    throw error;
  }
}

/** {@link writeFileAtomically} for bytes that are at hand, where the folder is new. */
export function writeNewFile(path: string, parts: readonly Uint8Array[], partialPath: string): void {
  const at = toDiskPath(partialPath);
  try {
    const descriptor = fs.openSync(at, 'wx');
    try {
      let done = fs.writevSync(descriptor, parts);
      // A full disk shows first as a short write.
      for (const part of parts) {
        while (done < part.length) done += fs.writeSync(descriptor, part, done);
        done -= part.length;
      }
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(at, toDiskPath(path));
  } catch (error) {
    fs.rmSync(at, { force: true });
    throw toIoError('write', path, error);
  }
}
