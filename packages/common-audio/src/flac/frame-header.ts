import { copyBytes, viewOf } from '@crikit/core';
import { crcOf } from '../crc.js';
import type { StreamInfo } from './stream-info.js';

export const MAX_HEADER_BYTES = 16;
const crc8 = /* @__PURE__ */ crcOf(8, 0x07);
export const crc16 = /* @__PURE__ */ crcOf(16, 0x8005);
/** The code of 44,100 Hz. The rate has no part in decoding. */
const ANY_RATE = 9;
/** The bits a sample for each code. The first leaves it to STREAMINFO, and the fourth is reserved. */
const DEPTHS = [0, 8, 12, -1, 16, 20, 24, 32];

/** What a FLAC frame's header says of its place. */
export interface FrameHeader {
  /** The frame's number or, where frames vary in length, that of its first sample. */
  number: number;
  samples: number;
  /** The header's size, up to its checksum. */
  size: number;
}

/** The header at `start`, or null unless there is one that passes its checksum and fits the stream. */
export function readFrameHeader(bytes: Uint8Array, start: number, info: StreamInfo): FrameHeader | null {
  if (bytes[start] !== 0xff || (bytes[start + 1] & 0xfe) !== 0xf8) return null;
  const [sizeCode, rateCode] = [bytes[start + 2] >> 4, bytes[start + 2] & 15];
  const [channelCode, depth] = [bytes[start + 3] >> 4, DEPTHS[(bytes[start + 3] >> 1) & 7]];
  // Codes 8 to 10 are the kinds of joint stereo.
  const channels = channelCode < 8 ? channelCode + 1 : channelCode <= 10 ? 2 : 0;
  if (sizeCode === 0 || rateCode === 15 || channels !== info.channels) return null;
  if (depth !== 0 && depth !== info.bitsPerSample) return null;

  // The number is coded as in UTF-8: its leading ones count its bytes.
  let at = start + 4;
  const ones = Math.clz32(~(bytes[at] << 24));
  if (ones === 1 || ones > 7) return null;
  let number = bytes[at++] & (0x7f >> ones);
  for (let more = ones - 1; more > 0; more--) number = number * 64 + (bytes[at++] & 63);

  let samples = sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode;
  if (sizeCode === 6) samples = bytes[at++] + 1;
  if (sizeCode === 7) samples = (bytes[at++] << 8) + bytes[at++] + 1;
  if (rateCode >= 12) at += rateCode === 12 ? 1 : 2;
  return crc8(bytes.subarray(start, at)) === bytes[at] ? { number, samples, size: at - start } : null;
}

/** A frame may leave its rate and its depth to STREAMINFO, which the library cannot be given. This fills them in. */
export function standAlone(frame: Uint8Array, info: StreamInfo): Uint8Array {
  const [hasRate, hasDepth] = [(frame[2] & 0x0f) !== 0, (frame[3] & 0x0e) !== 0];
  const header = hasRate && hasDepth ? null : readFrameHeader(frame, 0, info);
  if (!header) return frame;
  const copy = copyBytes(frame);
  if (!hasRate) copy[2] |= ANY_RATE;
  copy[3] |= DEPTHS.indexOf(info.bitsPerSample) << 1;
  copy[header.size] = crc8(copy.subarray(0, header.size));
  viewOf(copy).setUint16(copy.length - 2, crc16(copy.subarray(0, -2)));
  return copy;
}
