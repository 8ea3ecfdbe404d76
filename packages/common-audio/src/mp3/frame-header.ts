import type { ByteSource } from '@crikit/core';
import { sizeOfTagAt } from '../tags/tag-bounds.js';

export const HEADER_BYTES = 4;

/** The header of a frame of MPEG audio, Layer II or III. */
export interface FrameHeader {
  version: '1' | '2' | '2.5';
  layer: number;
  channels: number;
  sampleRate: number;
  samples: number;
  /** The frame's size, with the header. */
  size: number;
}

const VERSIONS = ['2.5', undefined, '2', '1'] as const;
const MPEG_1_RATES = [44100, 48000, 32000];
const RATE_DIVISORS = { '1': 1, '2': 2, '2.5': 4 };
/** Kilobits a second. Code 0 is free format, whose frames do not state their size. */
const LAYER_2_KILOBITS = [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 0];
const LAYER_3_KILOBITS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0];
const LOW_RATE_KILOBITS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0];
const MONO_MODE = 3;
/** Random bytes pass for one header about once in 9,000 tries, and for each further one that fits once in 200,000. */
const RUN_FRAMES = 4;
const WINDOW_BYTES = 1 << 16;

/** The header at `at`, or null if there is none. */
export function readFrameHeader(bytes: Uint8Array, at = 0): FrameHeader | null {
  if (at + HEADER_BYTES > bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return null;
  const version = VERSIONS[(bytes[at + 1] >> 3) & 3];
  const layer = 4 - ((bytes[at + 1] >> 1) & 3);
  const baseRate = MPEG_1_RATES.at((bytes[at + 2] >> 2) & 3);
  const table = version !== '1' ? LOW_RATE_KILOBITS : layer === 2 ? LAYER_2_KILOBITS : LAYER_3_KILOBITS;
  const kilobits = table[bytes[at + 2] >> 4];
  if (!version || (layer !== 2 && layer !== 3) || !baseRate || !kilobits) return null;
  const sampleRate = baseRate / RATE_DIVISORS[version];
  const samples = layer === 3 && version !== '1' ? 576 : 1152;
  const size = Math.floor((samples * kilobits * 125) / sampleRate) + ((bytes[at + 2] >> 1) & 1);
  return { version, layer, channels: bytes[at + 3] >> 6 === MONO_MODE ? 1 : 2, sampleRate, samples, size };
}

/** Whether two frames can belong to one stream. */
export function isSameKind(first: FrameHeader, second: FrameHeader): boolean {
  return first.layer === second.layer && first.sampleRate === second.sampleRate && first.channels === second.channels;
}

/** Whether several frames of one kind follow each other from `offset` on. Two will do if the stream ends with them. */
export async function startsFrameRun(source: ByteSource, offset: number): Promise<boolean> {
  const start = await source.read(offset, 2 * HEADER_BYTES);
  const first = readFrameHeader(start);
  // Bytes that merely repeat, such as a constant sample, have a header wherever one is looked for.
  if (!first || start.subarray(HEADER_BYTES).every((byte, at) => byte === start[at])) return false;
  for (let count = 1, at = offset + first.size; count < RUN_FRAMES; count++) {
    const next = readFrameHeader(await source.read(at, HEADER_BYTES));
    if (!next || !isSameKind(first, next))
      return count > 1 && (at === source.size || (await sizeOfTagAt(source, at)) > 0);
    at += next.size;
  }
  return true;
}

/** The first offset from `start` up to `end` at which a run of frames starts, or null. */
export async function findFrameRun(source: ByteSource, start: number, end = source.size): Promise<number | null> {
  for (let offset = start; offset < end; offset += WINDOW_BYTES) {
    const bytes = await source.read(offset, WINDOW_BYTES + HEADER_BYTES - 1);
    for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
      if (readFrameHeader(bytes, at) && (await startsFrameRun(source, offset + at))) return offset + at;
    }
  }
  return null;
}
