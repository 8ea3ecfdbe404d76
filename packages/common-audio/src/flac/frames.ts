// A FLAC frame does not state its size. It ends where its checksum comes out and the next frame's header follows.
import { type ByteSource, withReadAhead } from '@crikit/core';
import { damaged } from '../damage.js';
import type { Packet } from '../packets/packet-stream.js';
import { crc16, type FrameHeader, MAX_HEADER_BYTES, readFrameHeader } from './frame-header.js';
import type { StreamInfo } from './stream-info.js';

export const FORMAT = 'flac';
/** Room for a usual frame, and for the largest that the format can need. */
const SEARCH_BYTES = [1 << 15, 1 << 17, 1 << 22];
const WINDOW_BYTES = 1 << 20;

type Frame = Packet & FrameHeader;

/** The size of the frame that starts `bytes`, or 0 if its end is not among them. */
function sizeOfFrame(bytes: Uint8Array, info: StreamInfo, endsFile: boolean): number {
  let [checked, crc] = [0, 0];
  for (let at = bytes.indexOf(0xff, 1); at > 0; at = bytes.indexOf(0xff, at + 1)) {
    // A file may be cut off inside the next header.
    const isCut =
      endsFile && at + MAX_HEADER_BYTES > bytes.length && (at + 1 === bytes.length || bytes[at + 1] >> 1 === 0x7c);
    if (!isCut && !readFrameHeader(bytes, at, info)) continue;
    [checked, crc] = [at, crc16(bytes.subarray(checked, at), crc)];
    if (crc === 0) return at;
  }
  // Zeros that pad the file leave the checksum at zero, and pass as part of the last frame.
  return endsFile && crc16(bytes.subarray(checked), crc) === 0 ? bytes.length : 0;
}

async function readFrame(source: ByteSource, offset: number, info: StreamInfo): Promise<Frame | null> {
  for (const length of SEARCH_BYTES) {
    const bytes = await source.read(offset, length);
    const header = readFrameHeader(bytes, 0, info);
    if (!header) break;
    const size = sizeOfFrame(bytes, info, offset + length >= source.size);
    if (size > 0) return { ...header, bytes: bytes.subarray(0, size), offset, isSeekable: true };
  }
  return null;
}

/** Whether a whole frame starts anywhere from `start` on. */
async function hasFrameFrom(source: ByteSource, start: number, info: StreamInfo): Promise<boolean> {
  // Chance makes a header in tens of megabytes, so a handful are proof enough, and that bounds the work.
  let headers = 0;
  for (let offset = start; offset < source.size; offset += WINDOW_BYTES) {
    const bytes = await source.read(offset, WINDOW_BYTES + MAX_HEADER_BYTES);
    for (let at = bytes.indexOf(0xff); at >= 0 && at < WINDOW_BYTES; at = bytes.indexOf(0xff, at + 1)) {
      if (readFrameHeader(bytes, at, info) && (++headers > 8 || (await readFrame(source, offset + at, info))))
        return true;
    }
  }
  return false;
}

/** Walks the frames from `offset` to the last whole one. Throws at damage that has frames behind it. */
export async function* readFrames(file: ByteSource, offset: number, info: StreamInfo): AsyncGenerator<Packet> {
  const source = withReadAhead(file);
  let last: Frame | undefined;
  for (let frame; (frame = await readFrame(source, offset, info)); offset += frame.bytes.length) {
    if (last && frame.number !== last.number + 1 && frame.number !== last.number + last.samples) {
      throw damaged(FORMAT, `frames are missing: number ${frame.number} follows ${last.number}`, offset);
    }
    yield (last = frame);
  }
  if (await hasFrameFrom(source, offset + 1, info)) {
    throw damaged(FORMAT, 'a frame fails its checksum, or the next has no header', offset);
  }
}
