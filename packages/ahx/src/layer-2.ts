// MPEG-2 Layer II at the low sample rates (ISO/IEC 13818-3), as far as AHX uses it.

export const FORMAT = 'ahx';
export const FRAME_HEADER = '\xff\xf5\xe0\xc0';
export const FRAME_SAMPLES = 1152;
/** The size that the fixed header implies. AHX cuts each frame off where its bits end. */
export const FULL_FRAME_BYTES = 0x414;
export const SCALE_FACTOR_BITS = 6;
/** The header and the allocations. The selections follow. */
export const FIXED_BITS = 32 + 4 * 4 + 7 * 3 + 19 * 2;

const LOW_LEVELS = [0, 3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383];
const MIDDLE_LEVELS = [0, 3, 5, 9, 15, 31, 63, 127];
const HIGH_LEVELS = [0, 3, 5, 9];

/** For each band, the number of quantiser levels that each allocation stands for. */
export const BAND_LEVELS: readonly (readonly number[])[] = /* @__PURE__ */ Array.from(
  { length: 30 },
  (_unused, band) => (band < 4 ? LOW_LEVELS : band < 11 ? MIDDLE_LEVELS : HIGH_LEVELS),
);

/** For each selection, which of the frame's three parts start a new scale factor. */
export const SCALE_FACTOR_STARTS: readonly (readonly number[])[] = [[0, 1, 2], [0, 2], [0], [0, 1]];

/** Three samples share one code where that saves bits. */
export const isGrouped = (levels: number): boolean => levels === 3 || levels === 5 || levels === 9;

/** The bits that three samples take. */
export function tripleBits(levels: number): number {
  return isGrouped(levels) ? Math.ceil(Math.log2(levels ** 3)) : 3 * Math.log2(levels + 1);
}
