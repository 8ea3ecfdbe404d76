import { latin1 } from '@crikit/core';
import {
  BAND_LEVELS,
  FRAME_HEADER,
  FULL_FRAME_BYTES,
  isGrouped,
  SCALE_FACTOR_BITS,
  SCALE_FACTOR_STARTS,
  tripleBits,
} from '../layer-2.js';
import { type BandCoding, PART_SAMPLES, quantize, scaleOf } from './allocation.js';
import { BAND_SAMPLES } from './filter-bank.js';

/** A frame's bytes, up to the one in which its last sample ends. */
export function frameBytes(bands: readonly Float64Array[], codings: readonly BandCoding[]): Uint8Array {
  const bytes = new Uint8Array(FULL_FRAME_BYTES);
  bytes.set(latin1(FRAME_HEADER));
  let position = 8 * FRAME_HEADER.length;
  const write = (value: number, bits: number): void => {
    for (let bit = bits - 1; bit >= 0; bit--, position++)
      bytes[position >> 3] |= ((value >> bit) & 1) << (7 - (position & 7));
  };

  codings.forEach(({ allocation }, band) => write(allocation, Math.log2(BAND_LEVELS[band].length)));
  const used = codings.map((coding, band) => ({ ...coding, band })).filter(({ allocation }) => allocation > 0);
  for (const { selection } of used) write(selection, 2);
  for (const { selection, scaleFactors } of used)
    for (const part of SCALE_FACTOR_STARTS[selection]) write(scaleFactors[part], SCALE_FACTOR_BITS);
  for (let time = 0; time < BAND_SAMPLES; time += 3) {
    for (const { band, allocation, scaleFactors } of used) {
      const levels = BAND_LEVELS[band][allocation];
      const scale = scaleOf(scaleFactors[Math.floor(time / PART_SAMPLES)]);
      const codes = [0, 1, 2].map((at) => quantize(bands[band][time + at] / scale, levels));
      if (isGrouped(levels)) write(codes[0] + levels * (codes[1] + levels * codes[2]), tripleBits(levels));
      else for (const code of codes) write(code, tripleBits(levels) / 3);
    }
  }
  return bytes.subarray(0, Math.ceil(position / 8));
}
