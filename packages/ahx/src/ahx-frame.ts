import type { AdxKey } from '@crikit/adx-crypto';
import { readWithSchema } from '@crikit/core';
import { CriAhx } from '@crikit/parsers/cri_ahx';
import { BAND_LEVELS, FIXED_BITS, FORMAT, SCALE_FACTOR_BITS, SCALE_FACTOR_STARTS, tripleBits } from './layer-2.js';

const START_BYTES = 22;
/** A part of the key has 15 bits, so it reaches the selections of bands 1 to 8. */
const LAST_KEYED_BAND = 8;

/** What settles a frame's length. */
export interface FrameShape {
  /** All its bits but those of its scale factors. */
  otherBits: number;
  /** Each band's allocation. */
  allocations: number[];
  /** The bands in use, and their selections as stored. */
  bands: number[];
  selections: number[];
  /** The part of the key that an encrypted file uses for it, from 1 to 3, or 0 for none. */
  keyPart: number;
}

/** Reads the start of a frame. Any bytes after its end do no harm. */
export function readShape(bytes: Uint8Array, offset: number): FrameShape {
  const start = new Uint8Array(START_BYTES);
  start.set(bytes.subarray(0, START_BYTES));
  const frame = readWithSchema(start, { format: FORMAT, offset }, (stream) => new CriAhx.FrameStart(stream));
  const allocations = [...frame.lowAllocations, ...frame.middleAllocations, ...frame.highAllocations];
  const bands = [...allocations.keys()].filter((band) => allocations[band] > 0);
  const otherBits = bands.reduce(
    (sum, band) => sum + 2 + 12 * tripleBits(BAND_LEVELS[band][allocations[band]]),
    FIXED_BITS,
  );
  return {
    otherBits,
    allocations,
    bands,
    selections: frame.selections.slice(0, bands.length),
    keyPart: bands[0] === 0 ? frame.selections[0] : 0,
  };
}

/** The value that a frame's selections are XORed with. */
export function maskOf({ keyPart }: FrameShape, key: AdxKey | null): number {
  return key ? [0, key.start, key.multiplier, key.increment][keyPart] : 0;
}

/** The two bits of a mask that go with a band. */
export const bandMask = (band: number, mask: number): number =>
  band >= 1 && band <= LAST_KEYED_BAND ? (mask >> (2 * band - 2)) & 3 : 0;

/** A frame's size in bytes, if its selections were XORed with `mask`. */
export function lengthOf({ otherBits, bands, selections }: FrameShape, mask: number): number {
  let bits = otherBits;
  for (let at = 0; at < bands.length; at++)
    bits += SCALE_FACTOR_BITS * SCALE_FACTOR_STARTS[selections[at] ^ bandMask(bands[at], mask)].length;
  return (bits + 7) >> 3;
}

/** Encrypts a frame in place, or decrypts it, which is the same operation. */
export function applyMask(frame: Uint8Array, { bands }: FrameShape, mask: number): void {
  bands.forEach((band, at) => {
    const bit = FIXED_BITS + 2 * at;
    const flips = bandMask(band, mask) << (14 - (bit & 7));
    frame[bit >> 3] ^= flips >> 8;
    frame[(bit >> 3) + 1] ^= flips;
  });
}
