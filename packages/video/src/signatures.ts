import { hasSignature } from '@crikit/core';
import * as IVF from '@crikit/parsers/internal/ivf';
import type { VideoCodec } from './video.js';

/** An access unit delimiter, a sequence parameter set or supplemental information. */
const FIRST_H264_UNITS = [9, 7, 6];
/** MPEG-2 follows its sequence header, which is at most 140 bytes, with an extension. */
const EXTENSION_WITHIN_BYTES = 160;

/** The codec of a bare video stream with these first bytes. Zeros may come before its first start code. */
export function videoCodecOf(head: Uint8Array): VideoCodec | undefined {
  if (hasSignature(head, IVF.HEADER_MAGIC)) return hasSignature(head, 'VP90', IVF.HEADER_CODEC_AT) ? 'vp9' : undefined;
  const first = head[0] === 0 ? head.findIndex((byte) => byte !== 0) : 0;
  if (first < 2 || head[first] !== 1) return undefined;
  const code = head[first + 1];
  if (code === 0xb3) {
    const header = head.subarray(first, first + EXTENSION_WITHIN_BYTES);
    return header.some((_byte, at) => hasSignature(header, '\0\0\x01\xb5', at)) ? 'mpeg2' : 'mpeg1';
  }
  const hasParameters = (_byte: number, at: number): boolean =>
    hasSignature(head, '\0\0\x01', at) && (head[at + 3] & 0x9f) === 7;
  return first <= 3 && FIRST_H264_UNITS.includes(code & 0x9f) && head.some(hasParameters) ? 'h264' : undefined;
}
