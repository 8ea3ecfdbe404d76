// An encoder puts samples before the sound and fills up its last frame. It says how many in a frame without audio at
// the start, or in iTunes' comment.
import { hasSignature, viewOf } from '@crikit/core';
import type { Tags } from '../tags/loop-tags.js';
import { type FrameHeader, HEADER_BYTES } from './frame-header.js';

/** The samples by which a Layer III decoder's filters hold the sound back. Encoders leave them out of their count. */
const DECODER_DELAY = 529;
const VBRI_OFFSET = 36;
/** The sizes of Xing's fields, which are there if their bit is set: frames, bytes, a seek table and the quality. */
const XING_FIELD_BYTES = [4, 4, 100, 4];
/** Where the delay and the padding are in LAME's addition to Xing's fields. */
const LAME_GAPS_OFFSET = 21;

/** What a file says of its length. */
export interface StatedLength {
  /** The frames of audio. */
  frames?: number;
  /** The bytes of all frames. */
  bytes?: number;
  /** The samples that the encoder put before and after the sound. */
  gaps?: { delay: number; padding: number };
}

/** The bytes of a Layer III frame that come before its share of the coded samples, without the optional checksum. */
export function sideInfoEnd({ version, channels }: FrameHeader): number {
  return HEADER_BYTES + (version === '1' ? [17, 32] : [9, 17])[channels - 1];
}

/** What a Xing, Info or VBRI frame states, or null for a frame of audio. */
export function readInfoFrame(frame: Uint8Array, header: FrameHeader): StatedLength | null {
  if (header.layer !== 3) return null;
  const numberAt = (at: number): number | undefined =>
    at + 4 <= frame.length ? viewOf(frame).getUint32(at) : undefined;
  if (hasSignature(frame, 'VBRI', VBRI_OFFSET))
    return { bytes: numberAt(VBRI_OFFSET + 10), frames: numberAt(VBRI_OFFSET + 14) };
  let at = sideInfoEnd(header);
  if (!hasSignature(frame, 'Xing', at) && !hasSignature(frame, 'Info', at)) return null;
  const flags = numberAt(at + 4) ?? 0;
  at += 8;
  const [frames, bytes] = XING_FIELD_BYTES.map((size, bit) =>
    (flags >> bit) & 1 ? numberAt((at += size) - size) : undefined,
  );
  const packed = numberAt(at + LAME_GAPS_OFFSET);
  if (packed === undefined || !['LAME', 'Lavc', 'Lavf'].some((name) => hasSignature(frame, name, at)))
    return { frames, bytes };
  return { frames, bytes, gaps: { delay: packed >>> 20, padding: (packed >> 8) & 0xfff } };
}

/** iTunSMPB is numbers in hexadecimal: a zero, the delay, the padding and the sound's length. */
function readItunesLength(tags: Tags, { samples }: FrameHeader): StatedLength | null {
  const match = /^\s*\w+ ([\da-f]{8}) ([\da-f]{8}) ([\da-f]{16})\b/i.exec(tags.get('ITUNSMPB') ?? '');
  if (!match) return null;
  const [delay, padding, length] = match.slice(1).map((digits) => parseInt(digits, 16));
  const frames = (delay + length + padding) / samples;
  // Converters copy the comment from AAC files, and its numbers then do not come to whole frames.
  return Number.isInteger(frames) ? { frames, gaps: { delay, padding } } : null;
}

/** The length that a file states, by the best of its means. */
export function statedLength(info: StatedLength | null, tags: Tags, header: FrameHeader): StatedLength {
  return (info?.gaps ? info : (readItunesLength(tags, header) ?? info)) ?? {};
}

/** The part of the decoder's output that is the sound. */
export function trimGaps(
  { gaps, frames: stated }: StatedLength,
  frames: number,
  { samples }: FrameHeader,
): { delay: number; sampleCount: number } {
  const total = frames * samples;
  if (!gaps) return { delay: 0, sampleCount: total };
  const delay = gaps.delay + DECODER_DELAY;
  // The padding lies at the stated end. A file that was cut or joined to another ends elsewhere.
  const end = !stated || frames > stated ? total : Math.min(total, stated * samples - gaps.padding + DECODER_DELAY);
  return { delay, sampleCount: Math.max(0, end - delay) };
}
