import { BANDS, CODEBOOKS, GAINS, levelsOf, scaleOf, TRANSFORMS, viewsFrom } from '@crikit/hca/internal';

export const MAX_CHANNELS = 8;
export const FACTORS = 64;
/** The scale factors that the search offers a band: 0, and the seven after the band's `lowest`. */
export const CANDIDATES = 8;
/** A slot is a band of a channel, and is numbered `channel * BANDS + band`. */
const SLOTS = MAX_CHANNELS * BANDS;

/**
 * Where each number is among a quantizer's eight. `largestShort` is the largest value with a short code, and `shortBits`
 * what a band of such values takes. At resolution 0 a decoder makes noise, one step quieter than the scale factor says:
 * `noise` is the square of that scale, and `meantNoise` of the scale factor's own.
 */
export const QUANTIZER = {
  step: 0,
  perStep: 1,
  largest: 2,
  largestShort: 3,
  shortBits: 4,
  noise: 5,
  meantNoise: 6,
  size: 8,
};

/** By scale factor. */
export const SCALES = /* @__PURE__ */ new Float32Array(FACTORS).map((_zero, factor) => scaleOf(factor));

/** The least scale factor whose scale is more than `size`, or else the greatest. */
export function factorAbove(size: number): number {
  let factor = 0;
  for (let step = FACTORS >> 1; step > 0; step >>= 1) if (SCALES[factor + step - 1] <= size) factor += step;
  return factor;
}

/** The numbers of the quantizer of a scale factor and a resolution. */
function quantizerOf(factor: number, resolution: number): number[] {
  if (factor === 0) return [];
  if (resolution === 0) return [0, 0, 0, 0, 0, SCALES[factor - 1] ** 2, SCALES[factor] ** 2];
  const step = GAINS[(factor << 4) | resolution];
  const [longBits, shortCodes] = [CODEBOOKS[resolution] & 0xffff, CODEBOOKS[resolution] >> 16];
  return [step, 1 / step, levelsOf(resolution) >> 1, shortCodes >> 1, TRANSFORMS * (longBits - 1)];
}

/**
 * The memory in which a frame is coded. It is the kernel's, if there is one, so nothing is copied in or out, and
 * assembly/workspace.ts has the same layout.
 */
export class Workspace {
  static readonly BYTES = 5 << 16;

  /** By slot and then by transform. */
  readonly spectra: Float32Array;
  /** The spectra in whole steps. */
  readonly values: Float32Array;
  /** By slot, the sum of the sizes of its coefficients. */
  readonly sizes: Float32Array;
  /** By slot, the sum of their squares. */
  readonly energies: Float32Array;
  /** By slot, how many bits it is worth spending to take 1 off the squared error. */
  readonly worths: Float32Array;
  /** By slot, the length that the decoded coefficients should have as a vector. */
  readonly norms: Float32Array;
  /** By slot, how many bits it is worth spending to take 1 off the square of the miss of that length. */
  readonly normWorths: Float32Array;
  /** By slot, its energy in squares of the scale that fits its peak. Noise is made of other bands, taken to be alike. */
  readonly fills: Float32Array;
  /** By slot and then by candidate, what its errors are worth in bits. */
  readonly losses: Float32Array;
  /** By slot and then by candidate, the bits of its values. */
  readonly bits: Float32Array;
  /** By scale factor, then by resolution, then as in {@link QUANTIZER}. */
  readonly quantizers: Float32Array;
  /** By resolution: the bits of its longer codes, and in the high half how many are one bit shorter. */
  readonly codebooks: Int32Array;
  /** For each channel, how many bands it codes. */
  readonly counts: Int32Array;
  /** The loss and the bits of the scale factors that were last chosen. */
  readonly totals: Float32Array;
  /** By slot. */
  readonly factors: Uint8Array;
  /** By slot, the scale factor that fits its peak. */
  readonly peakFactors: Uint8Array;
  /** By slot, as of the last quantizing. */
  readonly resolutions: Uint8Array;
  /** By slot, the scale factor below its lowest candidate but 0. */
  readonly lowest: Uint8Array;
  /** By band, how much more noise it is allowed than the frame's level. */
  readonly thresholds: Uint8Array;
  /** As in the decoder's allocator. */
  readonly resolutionsByDepth: Uint8Array;
  /** The largest frame, and room for a store that starts at its last byte. */
  readonly frame: Uint8Array;

  constructor(buffer: ArrayBuffer, base: number) {
    const take = viewsFrom(buffer, base);
    this.spectra = take(Float32Array, SLOTS * TRANSFORMS);
    this.values = take(Float32Array, SLOTS * TRANSFORMS);
    this.sizes = take(Float32Array, SLOTS);
    this.energies = take(Float32Array, SLOTS);
    this.worths = take(Float32Array, SLOTS);
    this.norms = take(Float32Array, SLOTS);
    this.normWorths = take(Float32Array, SLOTS);
    this.fills = take(Float32Array, SLOTS);
    this.losses = take(Float32Array, SLOTS * CANDIDATES);
    this.bits = take(Float32Array, SLOTS * CANDIDATES);
    this.quantizers = take(Float32Array, FACTORS * 16 * QUANTIZER.size);
    take(Float32Array, FACTORS).set(SCALES);
    this.codebooks = take(Int32Array, 16);
    this.counts = take(Int32Array, MAX_CHANNELS);
    this.totals = take(Float32Array, 4);
    this.factors = take(Uint8Array, SLOTS);
    this.peakFactors = take(Uint8Array, SLOTS);
    this.resolutions = take(Uint8Array, SLOTS);
    this.lowest = take(Uint8Array, SLOTS);
    this.thresholds = take(Uint8Array, BANDS);
    this.resolutionsByDepth = take(Uint8Array, 1024);
    this.frame = take(Uint8Array, 0x10000 + 8);

    this.codebooks.set(CODEBOOKS);
    for (let at = 0; at < FACTORS * 16; at++) this.quantizers.set(quantizerOf(at >> 4, at & 15), at * QUANTIZER.size);
  }
}

/**
 * The steps that take most of the time.
 *
 * `thrift` is the price of a bit in units of the worths. The only choice of rounding that saves a bit is between the
 * largest value with a short code and the next, and the higher the thrift, the more often it goes to the short one. At
 * 0, values are rounded to the nearest.
 */
export interface Coder {
  readonly workspace: Workspace;
  /** Sets a channel's sizes and energies, and for its coded bands the peak factors and fills. False if those are silent. */
  measure(channel: number): boolean;
  /** Sets the resolutions and the values from the scale factors, and returns the bits that the values take. */
  quantize(channels: number, level: number, boundary: number, thrift: number): number;
  /** Sets a channel's losses and bits. */
  price(channel: number, level: number, thrift: number): void;
  /** Sets a channel's scale factors to the cheapest series of candidates, if differences take `width` bits. */
  choose(channel: number, width: number, thrift: number): void;
  /** Writes the values into the frame, which must be zeros from that bit on. */
  pack(channels: number, position: number): void;
}
