import { type ByteSource, hasSignature, viewOf } from '@crikit/core';
import { crcOf } from '../crc.js';

export const FORMAT = 'ogg';
const HEADER_BYTES = 27;
const CHECKSUM_OFFSET = 22;
const MAX_PAGE_BYTES = HEADER_BYTES + 255 + 255 * 255;
const crc32 = /* @__PURE__ */ crcOf(32, 0x04c11db7);
const ZERO_CHECKSUM = /* @__PURE__ */ new Uint8Array(4);

/** A page of an Ogg file. */
export interface Page {
  offset: number;
  /** Where the next page starts. */
  end: number;
  /** Which of the file's streams it belongs to, and its number in that stream. */
  serial: number;
  sequence: number;
  /** Whether it starts with the rest of a packet. */
  isContinued: boolean;
  startsStream: boolean;
  endsStream: boolean;
  /** For audio, the number of samples up to the end of the last packet that ends here. -1 if none does. */
  granule: number;
  /** The sizes of the body's segments. One under 255 ends a packet. */
  segments: Uint8Array;
  body: Uint8Array;
}

/** The page at `offset`, or null unless there is a whole one that passes its checksum. */
export async function readPage(source: ByteSource, offset: number): Promise<Page | null> {
  const head = await source.read(offset, HEADER_BYTES + 255);
  if (head.length < HEADER_BYTES || !hasSignature(head, 'OggS\0')) return null;
  const bodyAt = HEADER_BYTES + head[HEADER_BYTES - 1];
  const segments = head.subarray(HEADER_BYTES, bodyAt);
  const size = segments.reduce((sum, length) => sum + length, bodyAt);
  const bytes = await source.read(offset, size);
  const view = viewOf(head);
  const crc = crc32(
    bytes.subarray(CHECKSUM_OFFSET + 4),
    crc32(ZERO_CHECKSUM, crc32(bytes.subarray(0, CHECKSUM_OFFSET))),
  );
  if (bytes.length < size || crc !== view.getUint32(CHECKSUM_OFFSET, true)) return null;
  return {
    offset,
    end: offset + size,
    serial: view.getUint32(14, true),
    sequence: view.getUint32(18, true),
    isContinued: (head[5] & 1) !== 0,
    startsStream: (head[5] & 2) !== 0,
    endsStream: (head[5] & 4) !== 0,
    granule: Number(view.getBigInt64(6, true)),
    segments,
    body: bytes.subarray(bodyAt),
  };
}

/** The first whole page from `start` on, or null. */
export async function findPage(source: ByteSource, start: number): Promise<Page | null> {
  for (let offset = start; offset < source.size; offset += MAX_PAGE_BYTES) {
    const bytes = await source.read(offset, MAX_PAGE_BYTES + 4);
    for (let at = bytes.indexOf(0x4f); at >= 0; at = bytes.indexOf(0x4f, at + 1)) {
      const page = hasSignature(bytes, 'OggS\0', at) && (await readPage(source, offset + at));
      if (page) return page;
    }
  }
  return null;
}
