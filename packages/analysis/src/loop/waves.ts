/** The sums by which a block is compared with an earlier one. `slope` is the earlier block's. */
export interface BlockSums {
  later: number;
  earlier: number;
  product: number;
  slope: number;
  laterBySlope: number;
  earlierBySlope: number;
}

/** Resampling leaves a loop with a length between two samples, and so does thinning. More is another lag. */
const MAX_SHIFT = 0.75;

/** Compares `length` samples from `start` on with those `lag` earlier, which must have a sample on each side. */
export function sumBlock(samples: Int16Array, start: number, lag: number, length: number): BlockSums {
  let later = 0;
  let earlier = 0;
  let product = 0;
  let slope = 0;
  let laterBySlope = 0;
  const [from, to] = [start - lag, start - lag + length];
  for (let at = from; at < to; at++) {
    const x = samples[at + lag];
    const y = samples[at];
    const rise = (samples[at + 1] - samples[at - 1]) * 0.5;
    later += x * x;
    earlier += y * y;
    product += x * y;
    slope += rise * rise;
    laterBySlope += x * rise;
  }
  const earlierBySlope = (samples[to - 1] * samples[to] - samples[from - 1] * samples[from]) / 2;
  return { later, earlier, product, slope, laterBySlope, earlierBySlope };
}

/** The energy by which a block differs from the earlier one times `gain`, once that is shifted by part of a sample. */
export function differenceOf(
  { later, earlier, product, slope, laterBySlope, earlierBySlope }: BlockSums,
  gain: number,
): number {
  const along = laterBySlope - gain * earlierBySlope;
  const shift = Math.max(-MAX_SHIFT * gain, Math.min(MAX_SHIFT * gain, along / (slope + 1)));
  return Math.max(0, later - 2 * gain * product + gain * gain * earlier - 2 * shift * along + shift * shift * slope);
}
