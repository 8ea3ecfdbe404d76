import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Writer } from '../byte-sink.js';
import { CrikitError } from '../errors.js';
import { writeToDescriptor } from './descriptor-sink.js';
import { closeFiles } from './file-source.js';
import { withIoErrors } from './io-errors.js';

/** The options of {@link writeFileAtomically}. */
export interface WriteFileOptions {
  /** Whether an existing file may be replaced. */
  overwrite?: boolean;
  /** The path to write to until the file is complete. Give it in order to clean up after an interrupt. */
  partialPath?: string;
}

/** A new name for an unfinished file, beside its target so that renaming it is atomic. @internal */
export function partialPathFor(path: string): string {
  return join(dirname(path), `.crikit-${Math.random().toString(36).slice(2)}.part`);
}

/** Throws unless `path` is free, or is a file that may be replaced. Returns what is there. @internal */
export function checkWritable(path: string, overwrite = false): fs.Stats | undefined {
  const existing = withIoErrors('write', path, () => fs.lstatSync(path, { throwIfNoEntry: false }));
  if (existing?.isDirectory()) throw new CrikitError('io', `cannot write ${path}: it is a folder`);
  if (existing && !overwrite) {
    throw new CrikitError('io', `${path} already exists`, { hint: 'Use --force to overwrite it.' });
  }
  return existing;
}

/**
 * Runs a writer into a new file beside `path`, and renames that when it is complete. Whatever happens, `path` holds
 * either its old contents or all of the new ones, so the writer may be reading from it.
 */
export async function writeFileAtomically(
  path: string,
  writer: Writer,
  { overwrite, partialPath = partialPathFor(path) }: WriteFileOptions = {},
): Promise<void> {
  const existing = checkWritable(path, overwrite);
  const descriptor = withIoErrors('write', path, () => fs.openSync(partialPath, 'wx'));
  try {
    try {
      await writeToDescriptor(descriptor, path, writer);
    } finally {
      withIoErrors('write', path, () => fs.closeSync(descriptor));
    }
    withIoErrors('write', path, () => {
      if (existing?.isFile()) {
        // Windows does not replace a file that is open.
        closeFiles();
        fs.chmodSync(partialPath, existing.mode);
      }
      fs.renameSync(partialPath, path);
    });
  } catch (error) {
    fs.rmSync(partialPath, { force: true });
    throw error;
  }
}
