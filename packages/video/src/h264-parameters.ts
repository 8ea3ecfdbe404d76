// A sequence parameter set has fields of no fixed width and bytes that must be left out first, which a schema cannot
// describe. Its syntax is in section 7.3.2.1.1 of ITU-T H.264.
import { CrikitError } from '@crikit/core';
import type { Video } from './video.js';

const PROFILES_WITH_CHROMA_FORMAT = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244];
const EXPLICIT_ASPECT = 255;
/** From code 1 on. */
const PIXEL_ASPECTS = [
  1,
  12 / 11,
  10 / 11,
  16 / 11,
  40 / 33,
  24 / 11,
  20 / 11,
  32 / 11,
  80 / 33,
  18 / 11,
  15 / 11,
  64 / 33,
  160 / 99,
  4 / 3,
  3 / 2,
  2,
];

class Bits {
  readonly #bytes: Uint8Array;
  #position = 0;

  constructor(unit: Uint8Array) {
    this.#bytes = unit.filter((byte, at) => byte !== 3 || unit[at - 1] !== 0 || unit[at - 2] !== 0);
  }

  take(count: number): number {
    if (count > 32 || this.#position + count > 8 * this.#bytes.length)
      throw new CrikitError('malformed', "the video's sequence parameter set is damaged", { format: 'h264' });
    let value = 0;
    for (const end = this.#position + count; this.#position < end; this.#position++)
      value = 2 * value + ((this.#bytes[this.#position >> 3] >> (7 - (this.#position & 7))) & 1);
    return value;
  }

  /** An Exp-Golomb number. */
  number(): number {
    let zeros = 0;
    while (this.take(1) === 0) zeros++;
    return 2 ** zeros - 1 + this.take(zeros);
  }

  skipNumbers(count: number): void {
    for (let left = count; left > 0; left--) this.number();
  }
}

function skipScalingList(bits: Bits, length: number): void {
  for (let [at, scale] = [0, 8]; at < length && scale !== 0; at++) {
    const code = bits.number();
    scale = (scale + (code % 2 === 1 ? (code + 1) / 2 : -code / 2)) & 0xff;
  }
}

/** Gives the chroma format: 0 for none, and then 4:2:0, 4:2:2 and 4:4:4. */
function readChroma(bits: Bits): number {
  const format = bits.number();
  if (format === 3) bits.take(1);
  bits.skipNumbers(2);
  bits.take(1);
  const listCount = bits.take(1) ? (format === 3 ? 12 : 8) : 0;
  for (let list = 0; list < listCount; list++) if (bits.take(1)) skipScalingList(bits, list < 6 ? 16 : 64);
  return format;
}

function skipPictureOrder(bits: Bits): void {
  const type = bits.number();
  if (type === 0) bits.number();
  if (type !== 1) return;
  bits.take(1);
  bits.skipNumbers(2);
  bits.skipNumbers(bits.number());
}

function readUsability(bits: Bits): Pick<Video, 'pixelAspect' | 'frameRate'> {
  const code = bits.take(1) ? bits.take(8) : 1;
  const aspect = code === EXPLICIT_ASPECT ? bits.take(16) / bits.take(16) : PIXEL_ASPECTS[code - 1];
  // Overscan, the signal's type with its colours, and where the chroma lies.
  if (bits.take(1)) bits.take(1);
  if (bits.take(1) && bits.take(5) & 1) bits.take(24);
  if (bits.take(1)) bits.skipNumbers(2);
  const [ticksInField, ticksInSecond] = bits.take(1) ? [bits.take(32), bits.take(32)] : [0, 0];
  return {
    pixelAspect: aspect > 0 && Number.isFinite(aspect) ? aspect : 1,
    frameRate: ticksInField > 0 && ticksInSecond > 0 ? ticksInSecond / (2 * ticksInField) : undefined,
  };
}

/** @param unit A sequence parameter set, from the byte after its type on. */
export function readParameters(unit: Uint8Array): Omit<Video, 'codec' | 'pictures'> {
  const bits = new Bits(unit);
  const [profile, , level] = [bits.take(8), bits.take(8), bits.take(8), bits.number()];
  const chroma = PROFILES_WITH_CHROMA_FORMAT.includes(profile) ? readChroma(bits) : 1;
  bits.number();
  skipPictureOrder(bits);
  bits.number();
  bits.take(1);
  const [columns, rows] = [bits.number() + 1, bits.number() + 1];
  const fields = 2 - bits.take(1);
  bits.take(fields);
  const [left, right, top, bottom] = bits.take(1)
    ? [bits.number(), bits.number(), bits.number(), bits.number()]
    : [0, 0, 0, 0];
  return {
    width: 16 * columns - (chroma === 1 || chroma === 2 ? 2 : 1) * (left + right),
    height: fields * (16 * rows - (chroma === 1 ? 2 : 1) * (top + bottom)),
    profile,
    level,
    ...(bits.take(1) ? readUsability(bits) : { pixelAspect: 1, frameRate: undefined }),
  };
}
