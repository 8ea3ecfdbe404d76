// Westwood's 8-bit scheme is a list of commands, each two bits of kind and six of count.

export const TWO_BIT_STEPS = 0;
export const FOUR_BIT_STEPS = 1;
/** With bit 5 of the count set, one signed 5-bit step instead. */
export const LITERALS = 2;
export const REPEAT = 3;

/** The steps that each of the first two kinds can take. */
export const STEP_TABLES: readonly (readonly number[])[] = [
  [-2, -1, 0, 1],
  [-9, -8, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 8],
];

export const STARTING_SAMPLE = 0x80;
