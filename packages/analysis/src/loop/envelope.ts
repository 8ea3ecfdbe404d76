import type { Sketch } from './sketch.js';

/** How a sound's level flutters. It is as good as a fingerprint, and neither a fade nor a codec changes it much. */
export interface Envelope {
  values: Float64Array;
  /** The sketch's samples for each value. */
  hop: number;
}

const MAX_VALUES = 1 << 18;
const VALUES_PER_SECOND = 1000;
/** Changes that are slower than this many values are taken out, since they match at too many distances. */
const TREND_VALUES = 32;
/** Keeps the edge of a silence from outweighing all else. */
const MAX_VALUE = 2;
const FLOOR_SHARE = 1e-6;

/** The energy of the sound's slope about each value, weighted by a triangle so that it changes smoothly with a shift. */
function slopeEnergies(samples: Int16Array, hop: number): Float64Array {
  const energies = new Float64Array(Math.floor((samples.length - 1) / hop) + 1);
  for (let index = 0; index + 1 < energies.length; index++) {
    let [whole, late] = [0, 0];
    for (let place = 0, at = index * hop; place < hop; place++, at++) {
      const slope = samples[at + 1] - samples[at];
      whole += slope * slope;
      late += slope * slope * place;
    }
    energies[index] += whole - late / hop;
    energies[index + 1] += late / hop;
  }
  return energies;
}

/** The sums of the first 0, 1, 2 and so on of some values. */
export function runningSums(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let at = 0; at < values.length; at++) sums[at + 1] = sums[at] + values[at];
  return sums;
}

export function envelopeOf({ samples, sampleRate }: Sketch): Envelope {
  const hop = Math.max(Math.ceil(sampleRate / VALUES_PER_SECOND), Math.ceil(samples.length / MAX_VALUES));
  const energies = slopeEnergies(samples, hop);
  const last = energies.length - 1;
  const floor = hop + (FLOOR_SHARE * energies.reduce((sum, energy) => sum + energy)) / energies.length;
  const levels = energies.map((energy, at) =>
    Math.log(floor + energies[Math.max(0, at - 1)] + 2 * energy + energies[Math.min(last, at + 1)]),
  );
  const sums = runningSums(levels);
  const values = levels.map((level, at) => {
    const [from, to] = [Math.max(0, at - TREND_VALUES / 2), Math.min(last, at + TREND_VALUES / 2) + 1];
    return Math.max(-MAX_VALUE, Math.min(MAX_VALUE, level - (sums[to] - sums[from]) / (to - from)));
  });
  return { values, hop };
}
