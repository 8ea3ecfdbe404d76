import { BitReader } from '../bit-reader.js';
import {
  ANALYSIS_SCALE,
  BANDS,
  FRAME_SAMPLES,
  OVERLAP_VALUES,
  TABLE,
  type Transformer,
  TRANSFORMS,
  Workspace,
} from './workspace.js';

// The kernel works in single precision, so every product is rounded the same way here.
const single = Math.fround;

/** The definition of the hot steps. */
export class PlainTransformer implements Transformer {
  readonly workspace = new Workspace(new ArrayBuffer(Workspace.BYTES), 0);
  /** 64 complex numbers, each a real and an imaginary part. */
  readonly #signal = new Float32Array(BANDS);
  readonly #output = new Float32Array(BANDS);

  /**
   * Every band uses a truncated binary code: with `n` levels, the first `2^k - n` take `k - 1` bits and the rest `k`.
   * The levels go 0, 1, -1, 2, -2 and so on.
   */
  unpack(position: number, channels: number): number {
    const { frameView, counts, codebooks, gains, spectra } = this.workspace;
    const reader = new BitReader(frameView, position);
    spectra.fill(0, 0, channels * FRAME_SAMPLES);
    for (let transform = 0; transform < TRANSFORMS; transform++) {
      for (let channel = 0; channel < channels; channel++) {
        for (let band = channel * BANDS; band < channel * BANDS + counts[channel]; band++) {
          if (codebooks[band] === 0) continue;
          const shortCodes = codebooks[band] >> 16;
          const code = reader.read(codebooks[band] & 0xffff);
          const isShort = code < 2 * shortCodes;
          if (isShort) reader.position--;
          const index = isShort ? code >> 1 : code - shortCodes;
          spectra[band * TRANSFORMS + transform] = (index % 2 === 1 ? (index + 1) >> 1 : -(index >> 1)) * gains[band];
        }
      }
    }
    return reader.position;
  }

  /** Stores a complex number times the pair at `turn` among the tables. */
  #storeRotated(
    to: Float32Array,
    realAt: number,
    imaginaryAt: number,
    real: number,
    imaginary: number,
    turn: number,
  ): void {
    const { tables } = this.workspace;
    to[realAt] = single(real * tables[turn]) - single(imaginary * tables[turn + 1]);
    to[imaginaryAt] = single(real * tables[turn + 1]) + single(imaginary * tables[turn]);
  }

  /** A DCT-IV of 128 values, as a Fourier transform of 64 complex ones with a turn before it and one after. */
  #cosineTransform(first: number): void {
    const { spectra, tables } = this.workspace;
    const signal = this.#signal;
    for (let n = 0; n < BANDS; n += 2) {
      this.#storeRotated(
        signal,
        n,
        n + 1,
        spectra[first + n * TRANSFORMS],
        spectra[first + (127 - n) * TRANSFORMS],
        TABLE.before + n,
      );
    }
    for (let half = 32; half > 0; half >>= 1) {
      for (let n = 0; n < 64; n++) {
        if (n & half) continue;
        const [low, high] = [2 * n, 2 * (n + half)];
        const [real, imaginary] = [single(signal[low] - signal[high]), single(signal[low + 1] - signal[high + 1])];
        signal[low] += signal[high];
        signal[low + 1] += signal[high + 1];
        this.#storeRotated(signal, high, high + 1, real, imaginary, TABLE.roots + ((n % half) * 64) / half);
      }
    }
    for (let n = 0; n < 64; n++) {
      const from = 2 * tables[TABLE.order + n];
      this.#storeRotated(this.#output, 127 - 2 * n, 2 * n, signal[from], signal[from + 1], TABLE.after + 2 * n);
    }
  }

  /** Each transform's upper half is folded out with the lower half of the one before, under the window. */
  synthesize(channel: number, channels: number): void {
    const { overlaps, samples, tables } = this.workspace;
    const overlap = overlaps.subarray(channel * OVERLAP_VALUES);
    for (let transform = 0; transform < TRANSFORMS; transform++) {
      const store = (at: number, value: number): void => {
        samples[(transform * BANDS + at) * channels + channel] = Math.max(-32768, Math.min(32767, single(value)));
      };
      this.#cosineTransform(channel * FRAME_SAMPLES + transform);
      for (let at = 0; at < OVERLAP_VALUES; at++) {
        const [rise, fall] = [tables[TABLE.window + 2 * at], tables[TABLE.window + 2 * at + 1]];
        const [now, before] = [this.#output[64 + at], overlap[63 - at]];
        store(at, single(now * rise) - single(before * fall));
        store(127 - at, -(single(now * fall) + single(before * rise)));
      }
      overlap.set(this.#output.subarray(0, OVERLAP_VALUES));
    }
  }

  /** The folding and the cosine transform are each their own inverse, so this is `synthesize` in the other order. */
  analyze(channel: number, channels: number): void {
    const { spectra, samples, tables } = this.workspace;
    for (let transform = 0; transform < TRANSFORMS; transform++) {
      const first = channel * FRAME_SAMPLES + transform;
      const weighted = (at: number, weight: number): number =>
        single(samples[(transform * BANDS + at) * channels + channel] * weight);
      for (let at = 0; at < OVERLAP_VALUES; at++) {
        const [rise, fall] = [tables[TABLE.window + 2 * at], tables[TABLE.window + 2 * at + 1]];
        spectra[first + (64 + at) * TRANSFORMS] = weighted(at, rise) - weighted(127 - at, fall);
        spectra[first + (63 - at) * TRANSFORMS] = -(weighted(128 + at, fall) + weighted(255 - at, rise));
      }
      this.#cosineTransform(first);
      for (let band = 0; band < BANDS; band++) spectra[first + band * TRANSFORMS] = this.#output[band] * ANALYSIS_SCALE;
    }
  }
}
