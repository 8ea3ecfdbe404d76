/** The two ways to turn a code into a difference. `standard` adds shifted steps; `multiply` is FFmpeg's. */
export type ImaRounding = 'standard' | 'multiply';

/** A channel's state: all that the next sample depends on. */
export interface ImaState {
  /** The last sample. */
  sample: number;
  /** The index of the step, from 0 to 88. */
  stepIndex: number;
}

export const MAX_STEP_INDEX = 88;

export const STEPS: readonly number[] = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
  130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
  1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
  7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];

const INDEX_CHANGES = [-1, -1, -1, -1, 2, 4, 6, 8];

function differenceOf(step: number, code: number, rounding: ImaRounding): number {
  const size =
    rounding === 'multiply'
      ? ((2 * (code & 7) + 1) * step) >> 3
      : (step >> 3) + (code & 1 ? step >> 2 : 0) + (code & 2 ? step >> 1 : 0) + (code & 4 ? step : 0);
  return code & 8 ? -size : size;
}

/** A row is a step index times 16, so that adding a code gives a place in the table. */
export const ROW_MASK = 0x7f0;
export const DIFFERENCE_SHIFT = 11;

const tables: Partial<Record<ImaRounding, Int32Array>> = {};

/** The whole codec as a table. For each row and code: the difference, shifted left, above the next row. */
export function transitions(rounding: ImaRounding): Int32Array {
  return (tables[rounding] ??= new Int32Array(16 * STEPS.length).map((_zero, at) => {
    const next = Math.max(0, Math.min(MAX_STEP_INDEX, (at >> 4) + INDEX_CHANGES[at & 7]));
    return (differenceOf(STEPS[at >> 4], at & 15, rounding) << DIFFERENCE_SHIFT) | (next << 4);
  }));
}
