// Where the arrays of src/kernel/workspace.ts are.

export const BANDS = 128;
export const MAX_HEIGHT = 160;
/** A quantizer's size, and its numbers. */
export const QUANTIZER_BYTES = 32;
export const STEP = 0;
export const PER_STEP = 4;
export const LARGEST = 8;
export const LARGEST_SHORT = 12;
export const SHORT_BITS = 16;
export const NOISE = 20;
export const MEANT_NOISE = 24;

// Each array is at a fixed distance from the first, which lets every access take it as an immediate offset.
const SLOTS = 8 * BANDS;
export const SPECTRA = 0;
export const VALUES = SPECTRA + SLOTS * 32;
export const SIZES = VALUES + SLOTS * 32;
export const ENERGIES = SIZES + SLOTS * 4;
export const WORTHS = ENERGIES + SLOTS * 4;
export const NORMS = WORTHS + SLOTS * 4;
export const NORM_WORTHS = NORMS + SLOTS * 4;
export const FILLS = NORM_WORTHS + SLOTS * 4;
export const LOSSES = FILLS + SLOTS * 4;
export const BITS = LOSSES + SLOTS * 32;
export const QUANTIZERS = BITS + SLOTS * 32;
export const SCALES = QUANTIZERS + 64 * 16 * QUANTIZER_BYTES;
export const CODEBOOKS = SCALES + 64 * 4;
export const COUNTS = CODEBOOKS + 16 * 4;
export const TOTALS = COUNTS + 8 * 4;
export const FACTORS = TOTALS + 4 * 4;
export const PEAK_FACTORS = FACTORS + SLOTS;
export const RESOLUTIONS = PEAK_FACTORS + SLOTS;
export const LOWEST = RESOLUTIONS + SLOTS;
export const THRESHOLDS = LOWEST + SLOTS;
export const RESOLUTIONS_BY_DEPTH = THRESHOLDS + BANDS;
export const FRAME = RESOLUTIONS_BY_DEPTH + 1024;

/** V8 rebuilds a constant vector wherever it is used, while a load is nearly free. */
export const HALVES = memory.data<f32>([0.5, 0.5, 0.5, 0.5], 16);

/** The resolution of a scale factor above 0, in a band that is allowed this much noise. */
// @inline
export function resolutionOf(base: usize, noise: i32, factor: i32): i32 {
  return load<u8>(base + MAX_HEIGHT + 1 + noise - ((5 * factor) >> 1), RESOLUTIONS_BY_DEPTH);
}

/** Sizes in steps, rounded to the nearest value that is allowed: a long one only where `isLong`. */
// @inline
export function rounded(steps: v128, isLong: v128, largest: v128, largestShort: v128): v128 {
  const limit = f32x4.pmax(largestShort, v128.and(isLong, largest));
  return f32x4.pmin(f32x4.nearest(steps), limit);
}
