import { checkpoint, type TaskOptions } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import { type ByteSource, CrikitError } from 'crikit';
import { Zip, ZipPassThrough } from 'fflate';
import { explain } from '../logic/wording.js';
import { BlobBuilder } from './blobs.js';

/** The limits of a ZIP without the 64-bit extension, less room for its directory. */
const MAX_FILES = 0xffff;
const MAX_BYTES = 2 ** 32 - 2 ** 26;

const tooLarge = (what: string): CrikitError =>
  new CrikitError('limit', `the ZIP would hold more than ${what}`, { hint: 'Save one part at a time.' });

/** An uncompressed ZIP. Each file is made when its turn comes, and one that cannot be is named and left out. */
export async function zipOf(
  files: readonly { path: string; open: () => Promise<ByteSource> }[],
  task: TaskOptions,
): Promise<Blob> {
  if (files.length > MAX_FILES) throw tooLarge('65,535 files');
  const output = new BlobBuilder();
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    output.append(bytes);
  });
  for (const [index, { path, open }] of files.entries()) {
    const source = await open().catch((error: unknown) => {
      if (!(error instanceof CrikitError)) throw error;
      task.onWarning?.(new CrikitError(error.code, `${path} is left out. ${explain(error)}`));
    });
    if (!source) continue;
    if (output.size + source.size > MAX_BYTES) throw tooLarge('4 GB');
    const member = new ZipPassThrough(path);
    zip.add(member);
    const onProgress = (fraction: number): void => task.onProgress?.((index + fraction) / files.length);
    await copyWithProgress(source, { write: (bytes) => Promise.resolve(member.push(bytes)) }, { ...task, onProgress });
    member.push(new Uint8Array(), true);
    await checkpoint(task, (index + 1) / files.length);
  }
  zip.end();
  return output.finish();
}
