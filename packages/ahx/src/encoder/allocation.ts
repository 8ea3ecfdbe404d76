import { BAND_LEVELS, SCALE_FACTOR_BITS, SCALE_FACTOR_STARTS, tripleBits } from '../layer-2.js';
import { isSilencedByPlayer } from '../player-rules.js';

export const PART_SAMPLES = 12;
const LAST_SCALE_FACTOR = 62;
/** Scale factors this many steps too small are tried too: clipping a peak can make all the other samples finer. */
const CLIPPING_STEPS = 2;
/** A band's error that is well below the rounding of 16-bit output. Bits spent past it buy nothing. */
const INAUDIBLE_ERROR = 36 / 32 / 32768 ** 2 / 48;

/** One way to code a band. */
export interface BandCoding {
  allocation: number;
  selection: number;
  /** For each of the frame's three parts. */
  scaleFactors: number[];
  bits: number;
  error: number;
}

/** Rounded, since engines differ in the last digit of a power, which would decide between codings that tie. */
const SCALES = Float32Array.from({ length: LAST_SCALE_FACTOR + 1 }, (_unused, factor) => 2 ** (1 - factor / 3));

export const scaleOf = (factor: number): number => SCALES[factor];

/** The code for a sample that is already divided by its scale. The levels lie evenly between -1 and 1. */
export function quantize(value: number, levels: number): number {
  return Math.max(0, Math.min(levels - 1, Math.floor(((value + 1) * levels) / 2)));
}

function errorOf(part: Float64Array, factor: number, levels: number): number {
  const scale = scaleOf(factor);
  let error = 0;
  for (const sample of part) {
    const miss = sample - ((2 * quantize(sample / scale, levels) + 1) / levels - 1) * scale;
    error += miss * miss;
  }
  return error;
}

function candidateFactors(parts: readonly Float64Array[]): number[] {
  const fitting = parts.map((part) =>
    Math.floor(3 - 3 * Math.log2(part.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0))),
  );
  const near = fitting.flatMap((factor) =>
    Array.from({ length: CLIPPING_STEPS + 1 }, (_unused, step) => factor + step),
  );
  return [...new Set(near.map((factor) => Math.max(0, Math.min(LAST_SCALE_FACTOR, factor))))];
}

/** Leaving a band out, and the best coding of it for every allocation and selection. */
function codingsOf(samples: Float64Array, band: number): BandCoding[] {
  const parts = [0, 1, 2].map((part) => samples.subarray(part * PART_SAMPLES, (part + 1) * PART_SAMPLES));
  const factors = candidateFactors(parts);
  const codings = [
    {
      allocation: 0,
      selection: 0,
      scaleFactors: [0],
      bits: 0,
      error: samples.reduce((sum, sample) => sum + sample * sample, 0),
    },
  ];
  for (
    let allocation = 1;
    allocation < BAND_LEVELS[band].length && codings[codings.length - 1].error > INAUDIBLE_ERROR;
    allocation++
  ) {
    if (isSilencedByPlayer(band, allocation)) continue;
    const levels = BAND_LEVELS[band][allocation];
    const errors = factors.map((factor) => parts.map((part) => errorOf(part, factor, levels)));
    SCALE_FACTOR_STARTS.forEach((starts, selection) => {
      const coding: BandCoding = {
        allocation,
        selection,
        scaleFactors: [],
        bits: 2 + starts.length * SCALE_FACTOR_BITS + 12 * tripleBits(levels),
        error: 0,
      };
      starts.forEach((start, at) => {
        const end = starts.at(at + 1) ?? 3;
        const sums = errors.map((byPart) => byPart.slice(start, end).reduce((sum, error) => sum + error));
        const least = Math.min(...sums);
        coding.error += least;
        while (coding.scaleFactors.length < end) coding.scaleFactors.push(factors[sums.indexOf(least)]);
      });
      codings.push(coding);
    });
  }
  return codings;
}

/** Codes a frame's bands in at most `budget` bits, always spending next where the error falls most for each bit. */
export function allocate(bands: readonly Float64Array[], budget: number): BandCoding[] {
  const options = bands.map(codingsOf);
  const chosen = options.map(([none]) => none);
  for (;;) {
    let best = { band: -1, coding: chosen[0], gain: 0 };
    for (let band = 0; band < options.length; band++) {
      const current = chosen[band];
      for (const coding of options[band]) {
        const cost = coding.bits - current.bits;
        const gain = cost > 0 && cost <= budget ? (current.error - coding.error) / cost : 0;
        if (gain > best.gain) best = { band, coding, gain };
      }
    }
    if (best.band < 0) return chosen;
    budget -= best.coding.bits - chosen[best.band].bits;
    chosen[best.band] = best.coding;
  }
}
