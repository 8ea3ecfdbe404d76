import { type AdxCodec, type AdxPredictor, adxPredictors, predictAdxSample } from '@crikit/adpcm';
import type { AdxHeader } from '@crikit/adx';
import { largestScaleWord } from '@crikit/adx-crypto';

export const BLOCK_SAMPLES = 32;
export const BLOCK_BYTES = 18;

/** What the search needs to know of the file. */
export interface SearchCodec extends AdxCodec {
  /** The largest scale that a block may have. */
  readonly maxScale: number;
}

/** The decoder's last two samples, newest first. */
export type History = readonly [number, number];

/** One way to code a block, and where it leaves the decoder. */
export interface Coding {
  scale: number;
  /** The sum of squared errors. */
  cost: number;
  history: History;
}

// The kernel works in single precision, so every step that can round is rounded the same way here.
const single = Math.fround;
const ROUNDER = 12582912;

export const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));

/** Sorts by cost as the kernel does: without a cost's lowest 8 bits, and with ties in the order given. */
export function cheapestFirst<T extends { cost: number }>(items: readonly T[]): T[] {
  const bits = new Int32Array(Float32Array.from(items.map(({ cost }) => cost)).buffer);
  const ranks = bits.map((cost, index) => (cost & ~255) | index).sort();
  return Array.from(ranks, (rank) => items[rank & 255]);
}

/** 32 samples of one channel, and the arithmetic of coding them exactly as a decoder will see them. */
export class Block {
  /** The smallest scale that reaches the block's largest residual. */
  readonly baseScale: number = Infinity;
  readonly #predictor: AdxPredictor = [0, 0];
  readonly #predictorIndex: number = 0;

  /** Of encoding 2's predictors, it takes the one that needs the smallest scale after `history`. */
  constructor(
    readonly codec: SearchCodec,
    readonly source: Int16Array,
    history: History,
  ) {
    for (const [index, predictor] of adxPredictors(codec).entries()) {
      const scale = this.#scaleToReach(predictor, history);
      if (scale >= this.baseScale) continue;
      this.baseScale = scale;
      this.#predictor = predictor;
      this.#predictorIndex = index;
    }
  }

  #scaleToReach([c1, c2]: AdxPredictor, [newer, older]: History): number {
    let scale = 1;
    for (const sample of this.source) {
      const residual = sample - predictAdxSample(c1, c2, newer, older, this.codec.version === 3);
      scale = Math.max(scale, Math.ceil(residual / (residual < 0 ? -8 : 7)));
      older = newer;
      newer = sample;
    }
    return this.legalScale(this.codec.encoding === 4 ? 2 ** Math.ceil(Math.log2(scale)) : scale);
  }

  /** The nearest scale that a block can store. */
  legalScale(wanted: number): number {
    const scale = clamp(wanted, 1, this.codec.maxScale);
    return this.codec.encoding === 4 ? 2 ** Math.round(Math.log2(scale)) : scale;
  }

  predict(newer: number, older: number): number {
    return predictAdxSample(this.#predictor[0], this.#predictor[1], newer, older, this.codec.version === 3);
  }

  /** The code for sample `at`: the nearest, or if `roundUp` is 0 or 1, the one below or above the ideal. */
  codeFor(at: number, prediction: number, scale: number, roundUp?: number): number {
    const ideal = single((this.source[at] - prediction) * single(1 / scale));
    if (roundUp === undefined) return clamp(single(ideal + ROUNDER) - ROUNDER, -8, 7);
    return clamp(Math.floor(ideal), -8, 6) + roundUp;
  }

  sampleFor(prediction: number, code: number, scale: number): number {
    return clamp(prediction + code * scale, -32768, 32767);
  }

  /** In 16 bits, as the kernel has it. */
  #errorAt(at: number, sample: number): number {
    return clamp(this.source[at] - sample, -32768, 32767);
  }

  costAfter(cost: number, at: number, sample: number): number {
    return single(cost + single((this.source[at] - sample) ** 2));
  }

  writeScale(bytes: Uint8Array, scale: number): void {
    const word = this.codec.encoding === 4 ? 12 - Math.log2(scale) : (this.#predictorIndex << 13) | (scale - 1);
    bytes.set([word >> 8, word]);
  }

  /**
   * Codes the block with one scale, and writes it if `bytes` is given.
   *
   * @param roundUps A bit for each sample, as for {@link codeFor}. Without it each code is the nearest.
   */
  code([newer, older]: History, scale: number, bytes?: Uint8Array, roundUps?: number): Coding {
    let cost = 0;
    for (let at = 0; at < BLOCK_SAMPLES; at++) {
      const prediction = this.predict(newer, older);
      const code = this.codeFor(at, prediction, scale, roundUps === undefined ? undefined : (roundUps >> at) & 1);
      older = newer;
      newer = this.sampleFor(prediction, code, scale);
      if (at % 2 === 1) cost = single(cost + single(this.#errorAt(at - 1, older) ** 2 + this.#errorAt(at, newer) ** 2));
      if (bytes) bytes[2 + (at >> 1)] = (bytes[2 + (at >> 1)] << 4) | (code & 15);
    }
    if (bytes) this.writeScale(bytes, scale);
    return { scale, cost, history: [newer, older] };
  }
}

/** What the search needs of a header. Players keep 13 bits of a scale even when it is not encrypted. */
export function searchCodecOf(header: AdxHeader): SearchCodec & AdxHeader {
  return { ...header, maxScale: header.encoding === 4 ? 4096 : largestScaleWord(header.cipher ?? 8) + 1 };
}
