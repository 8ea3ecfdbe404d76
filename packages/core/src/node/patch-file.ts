import * as fs from 'node:fs';
import { PatchedSource } from '../archive/patched-source.js';
import { type ByteSource, readWindows } from '../byte-source.js';
import { toDiskPath } from './disk-paths.js';
import { FileSource } from './file-source.js';
import { toIoError } from './io-errors.js';

const PROGRESS_MILLISECONDS = 200;

/**
 * Makes a new file at `at` by having the system copy another, which is several times as fast as reading and writing it,
 * and then patching that. False if the source is not a patched file on disk. Errors call it `path`.
 */
export async function writeByPatching(
  source: ByteSource,
  path: string,
  at: string,
  flush: boolean,
  onProgress?: (fraction: number) => void,
): Promise<boolean> {
  if (!(source instanceof PatchedSource && source.base instanceof FileSource)) return false;
  const original = source.base.path;
  const target = toDiskPath(at);
  let [descriptor, timer]: [number?, NodeJS.Timeout?] = [];
  try {
    const opened = (descriptor = fs.openSync(target, 'wx'));
    const { mode } = fs.fstatSync(opened);
    timer = setInterval(() => onProgress?.(fs.fstatSync(opened).size / source.size), PROGRESS_MILLISECONDS);
    await fs.promises.copyFile(toDiskPath(original), target, fs.constants.COPYFILE_FICLONE);
    // The copy would otherwise be read-only, as images often are.
    fs.chmodSync(target, mode);
    // This fails if the original has changed.
    await source.base.read(0, 1);
    fs.ftruncateSync(opened, source.size);
    for (const piece of source.layers.flat()) {
      let { offset } = piece;
      for await (const window of readWindows(piece.source)) {
        for (let done = 0; done < window.length;)
          done += fs.writeSync(opened, window, done, window.length - done, offset + done);
        offset += window.length;
      }
    }
    if (flush) fs.fsyncSync(opened);
    return true;
  } catch (error) {
    throw error instanceof Error && 'syscall' in error ? toIoError('write', path, error) : error;
  } finally {
    clearInterval(timer);
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
