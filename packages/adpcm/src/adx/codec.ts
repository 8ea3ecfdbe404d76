/** What the arithmetic of ADX depends on. All of it comes from the file's header. */
export interface AdxCodec {
  /** 2 for fixed predictors, 3 for the standard encoding, 4 for exponential scales. */
  readonly encoding: 2 | 3 | 4;
  /** Version 3 rounds each product of the prediction; later ones round the sum. */
  readonly version: 3 | 4 | 5;
  /** The number of channels. */
  readonly channels: number;
  /** Samples a second. */
  readonly sampleRate: number;
  /** The high-pass cut-off in hertz, from which the predictor is derived. */
  readonly cutoff: number;
  /** Bytes in one channel's block, its scale word included. */
  readonly blockBytes: number;
  /** Bits in one coded sample. */
  readonly bitsPerSample: number;
}

/** The weights of the last sample and of the one before it, in 12-bit fixed point. @internal */
export type AdxPredictor = readonly [number, number];

const FIXED_PREDICTORS: readonly AdxPredictor[] = [
  [0, 0],
  [0x0f00, 0],
  [0x1cc0, -0x0d00],
  [0x1880, -0x0dc0],
];

/** The samples in one block. */
export function adxSamplesPerBlock({ blockBytes, bitsPerSample }: AdxCodec): number {
  return Math.floor(((blockBytes - 2) * 8) / bitsPerSample);
}

/** The predictors that a block can choose from: four in encoding 2, and otherwise one. @internal */
export function adxPredictors({ encoding, cutoff, sampleRate }: AdxCodec): readonly AdxPredictor[] {
  if (encoding === 2) return FIXED_PREDICTORS;
  // Players work in single precision, which for about one rate in 200 truncates differently from double.
  const single = Math.fround;
  const a = single(Math.SQRT2 - single(Math.cos(single((2 * Math.PI * cutoff) / sampleRate))));
  const b = single(Math.SQRT2 - 1);
  const c = single(single(a - single(Math.sqrt(single(single(a + b) * single(a - b))))) / b);
  return [[(c * 8192) | 0, (single(c * c) * -4096) | 0]];
}

/** The scale that a block's first word stands for. */
export function scaleOf(encoding: number, word: number): number {
  return encoding === 4 ? 1 << (12 - word) : (encoding === 2 ? word & 0x1fff : word) + 1;
}

/** The next sample as the last two predict it. `split` selects version 3's rounding. @internal */
export function predictAdxSample(c1: number, c2: number, newer: number, older: number, split: boolean): number {
  return split ? ((c1 * newer) >> 12) + ((c2 * older) >> 12) : (c1 * newer + c2 * older) >> 12;
}
