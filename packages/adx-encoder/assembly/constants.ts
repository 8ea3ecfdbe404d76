// Vectors that the inner loops need. V8 rebuilds a constant or a splat wherever it is used, at three instructions a
// time, while a load is nearly free. So these are kept in memory.

/** Adding this to a float rounds it to a whole number and leaves that number in its low bits. */
export const ROUNDER: f32 = 12582912;
export const ROUNDER_BITS: i32 = 0x4b400000;

export const ROUNDERS = memory.data<f32>([ROUNDER, ROUNDER, ROUNDER, ROUNDER], 16);
/** The lowest and the highest code, each added to the rounder. */
export const ROUNDED_CODE_RANGE = memory.data<f32>(
  [12582904, 12582904, 12582904, 12582904, 12582919, 12582919, 12582919, 12582919],
  16,
);
/** The range of the lower of two neighbouring codes. */
export const LOWER_CODE_RANGE = memory.data<f32>([-8, -8, -8, -8, 6, 6, 6, 6], 16);
/** The lowest and the highest sample, each added to the rounder. */
export const ROUNDED_SAMPLE_RANGE = memory.data<f32>(
  [12550144, 12550144, 12550144, 12550144, 12615679, 12615679, 12615679, 12615679],
  16,
);
/** What `dot` multiplies a pair of samples by: both weights, or in version 3 the first, and then the second. */
export const WEIGHTS = memory.data(32, 16);

// @inline
export function clampFloats(values: v128, range: usize): v128 {
  return f32x4.pmin(f32x4.pmax(values, v128.load(range)), v128.load(range, 16));
}
