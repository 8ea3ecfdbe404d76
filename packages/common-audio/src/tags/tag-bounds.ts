// Where the tags around a stream start and end.
import { type ByteSource, hasSignature, sliceSource, viewOf } from '@crikit/core';

export const ID3V2_HEADER_BYTES = 10;
const ID3V2_HAS_FOOTER = 0x10;
const ID3V1_BYTES = 128;
/** The size of APE's header, and of its footer. */
const APE_FRAME_BYTES = 32;
/** Lyrics3 ends with its size in six digits, and `LYRICS200`. */
const LYRICS_FOOTER_BYTES = 15;

/** A number of ID3v2, which uses seven bits of each of four bytes. */
export function syncSafe(bytes: Uint8Array, at: number): number {
  return bytes.subarray(at, at + 4).reduce((value, byte) => (value << 7) | (byte & 0x7f), 0);
}

/** The whole size of the ID3v2 tag that has this header, or 0 if it is none. */
export function sizeOfId3v2(header: Uint8Array): number {
  if (header.length < ID3V2_HEADER_BYTES || !hasSignature(header, 'ID3') || header[3] < 2 || header[3] > 4) return 0;
  return syncSafe(header, 6) + ID3V2_HEADER_BYTES * (header[3] === 4 && header[5] & ID3V2_HAS_FOOTER ? 2 : 1);
}

/** The offset behind the ID3v2 tags that start a file. It lies past the end if they are cut short. */
export async function skipId3v2(source: ByteSource): Promise<number> {
  let offset = 0;
  for (let size; (size = sizeOfId3v2(await source.read(offset, ID3V2_HEADER_BYTES)));) offset += size;
  return offset;
}

/** The size of the tag that starts at `offset`, or 0. Files that were joined have tags between their streams. */
export async function sizeOfTagAt(source: ByteSource, offset: number): Promise<number> {
  const bytes = await source.read(offset, APE_FRAME_BYTES);
  if (hasSignature(bytes, 'TAG')) return ID3V1_BYTES;
  if (bytes.length < APE_FRAME_BYTES || !hasSignature(bytes, 'APETAGEX')) return sizeOfId3v2(bytes);
  return APE_FRAME_BYTES + viewOf(bytes).getUint32(12, true);
}

/** The size of the tag that ends with these bytes, or 0. */
function sizeOfLastTag(tail: Uint8Array): number {
  const last = (count: number): Uint8Array => tail.subarray(count > tail.length ? tail.length : -count);
  const ape = last(APE_FRAME_BYTES);
  if (hasSignature(ape, 'APETAGEX')) return viewOf(ape).getUint32(12, true) + (ape[23] & 0x80 ? APE_FRAME_BYTES : 0);
  const footer = last(ID3V2_HEADER_BYTES);
  if (hasSignature(footer, '3DI\x04')) return syncSafe(footer, 6) + 2 * ID3V2_HEADER_BYTES;
  const lyrics = /^(\d{6})LYRICS200$/.exec(String.fromCharCode(...last(LYRICS_FOOTER_BYTES)));
  if (lyrics) return Number(lyrics[1]) + LYRICS_FOOTER_BYTES;
  return hasSignature(last(ID3V1_BYTES), 'TAG') ? ID3V1_BYTES : 0;
}

/** A file without the ID3, APE and Lyrics3 tags at its end. Nothing before `start` is taken for one. */
export async function withoutEndTags(source: ByteSource, start: number): Promise<ByteSource> {
  for (let end = source.size; ;) {
    const from = Math.min(end, Math.max(start, end - ID3V1_BYTES));
    const size = sizeOfLastTag(await source.read(from, end - from));
    if (size === 0 || end - size < start) return sliceSource(source, 0, end);
    end -= size;
  }
}
