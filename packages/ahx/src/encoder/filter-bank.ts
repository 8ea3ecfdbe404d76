import { BAND_LEVELS, FRAME_SAMPLES } from '../layer-2.js';
import { WINDOW_HALF } from './window.js';

const TAPS = 512;
const STEP = 32;
/** Samples a band in one frame. */
export const BAND_SAMPLES = FRAME_SAMPLES / STEP;

/** Splits audio into MPEG's bands, a frame at a time. A decoder gives each sample back 481 later. */
export class FilterBank {
  /** The last frame's end, and then the frame. */
  readonly #input = new Float64Array(TAPS - STEP + FRAME_SAMPLES);
  /** The cosines change sign every 64 taps. With that sign in the window, the taps fold into 64 sums. */
  readonly #window = new Float64Array(TAPS).map(
    (_zero, tap) => (WINDOW_HALF[Math.min(tap, TAPS - tap)] * (tap & 64 ? -1 : 1)) / 65536 / STEP / 32768,
  );
  /** Rounded, so that every engine has the same. */
  readonly #cosines = BAND_LEVELS.map((_levels, band) =>
    new Float64Array(64).map(
      (_zero, tap) => Math.round(2 ** 32 * Math.cos(((2 * band + 1) * (tap - 16) * Math.PI) / 64)) / 2 ** 32,
    ),
  );

  /** @param previous The sample before the first frame. */
  constructor(previous: number) {
    this.#input[this.#input.length - 1] = previous;
  }

  /** For each band, the frame's 36 samples. A frame that is short is filled with silence. */
  split(samples: Int16Array): Float64Array[] {
    const input = this.#input;
    input
      .copyWithin(0, FRAME_SAMPLES)
      .fill(0, TAPS - STEP)
      .set(samples, TAPS - STEP);
    const bands = BAND_LEVELS.map(() => new Float64Array(BAND_SAMPLES));
    const folded = new Float64Array(64);
    for (let time = 0; time < BAND_SAMPLES; time++) {
      const newest = time * STEP + TAPS - 1;
      folded.fill(0);
      for (let tap = 0; tap < TAPS; tap++) folded[tap & 63] += input[newest - tap] * this.#window[tap];
      this.#cosines.forEach((cosines, band) => {
        for (let tap = 0; tap < 64; tap++) bands[band][time] += cosines[tap] * folded[tap];
      });
    }
    return bands;
  }
}
