// The definition of the weighting filter. The high-pass's zeros are two differences, which come first since they are exact
// in integers; then come the shelf, and the high-pass's poles. There are two lanes, whose registers alternate: the last
// input and difference, two of history for each filter, and the energy of the last run. The coefficients follow.

/** The registers of both lanes' histories, which come first. */
export const HISTORY_REGISTERS = 12;
export const ENERGY_AT = 12;
export const COEFFICIENTS_AT = 14;
export const REGISTERS = 21;
/** Keeps the histories from decaying into denormal numbers in silence, which are a hundred times slower. */
const FLOOR = 1e-20;

/** The filter, loaded with some interleaved samples. */
export interface Weighting {
  registers: Float64Array;
  /** The largest magnitude among the samples. */
  peak: number;
  /** Runs the lanes over `count` samples of a channel, from the indexes `first` and `second` on. */
  run(first: number, second: number, count: number): void;
}

/** Loads the filter in plain code. */
export function loadPlainly(samples: Int16Array, channels: number): Weighting {
  const registers = new Float64Array(REGISTERS);
  const runLane = (lane: number, at: number, count: number): void => {
    const [gain, b1, b2, a1, a2, c1, c2] = registers.subarray(COEFFICIENTS_AT);
    let [x1, d1, y1, y2, z1, z2] = registers.filter((_value, index) => index % 2 === lane);
    let energy = 0;
    for (; count > 0; count--, at += channels) {
      const d = samples[at] - x1;
      const y = d - d1 + FLOOR - a2 * y2 - a1 * y1;
      const z = y + b2 * y2 + b1 * y1 - c2 * z2 - c1 * z1;
      energy += z * z;
      x1 = samples[at];
      d1 = d;
      y2 = y1;
      y1 = y;
      z2 = z1;
      z1 = z;
    }
    [x1, d1, y1, y2, z1, z2, energy * gain].forEach((value, index) => (registers[2 * index + lane] = value));
  };
  return {
    registers,
    peak: samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0),
    run(first, second, count) {
      runLane(0, first, count);
      runLane(1, second, count);
    },
  };
}
