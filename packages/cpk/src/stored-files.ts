import { type ByteSource, CrikitError, sliceSource, type TaskOptions } from '@crikit/core';
import type { CpkIndex, Listed } from './cpk-index.js';
import { PLAIN_BYTES } from './crilayla/code.js';
import { packCrilayla } from './crilayla/pack.js';
import { unpackCrilayla } from './crilayla/unpack.js';
import { FORMAT } from './sections.js';

/** A file of the archive that is being written. */
export interface Planned {
  /** What it was, if it is not new. */
  was: Listed | null;
  id: number | undefined;
  path: string | null;
  /** Its size when unpacked. */
  size: number;
  /** Its bytes as they are to be stored, if they are not the old ones. */
  stored?: ByteSource;
  checksum?: number;
}

export const unchanged = (was: Listed): Planned => ({ was, id: was.id, path: was.path, size: was.size });
export const storedSizeOf = ({ stored, was }: Planned): number => stored?.size ?? was?.storedSize ?? 0;
export const isCompressed = ({ size, storedSize }: Listed): boolean => size > storedSize;
export const labelOf = ({ path, id }: Listed | Planned): string => path ?? `the file with id ${id ?? 0}`;
export const storedBytesOf = ({ source }: CpkIndex, { offset, storedSize }: Listed): ByteSource =>
  sliceSource(source, offset, storedSize);

/** The original of a compressed file, or else why it cannot be had. */
export async function unpack(file: Listed, stored: ByteSource): Promise<ByteSource | CrikitError> {
  let cause: string;
  try {
    const source = await unpackCrilayla(stored);
    if (source.size === file.size) return source;
    cause = `the header claims ${source.size} bytes`;
  } catch (error) {
    if (!(error instanceof CrikitError) || error.code === 'io') throw error;
    cause = error.reason;
  }
  const reason = `${labelOf(file)} is encrypted by the game's own code, or damaged: it should unpack to ${file.size} bytes, but ${cause}`;
  return new CrikitError('unsupported', reason, { format: FORMAT, offset: file.offset });
}

/**
 * A file compressed, unless that does not make it smaller.
 *
 * @param like The bytes that were stored in its place, whose signature it takes.
 */
export async function compress(
  content: ByteSource,
  like: ByteSource | undefined,
  { signal }: TaskOptions,
): Promise<ByteSource> {
  if (content.size <= PLAIN_BYTES) return content;
  const head = await like?.read(0, 8);
  const hasSignature = !head?.length || head.some((byte) => byte !== 0);
  const packed = await packCrilayla(content, { signal, hasSignature });
  return packed.size < content.size ? packed : content;
}
