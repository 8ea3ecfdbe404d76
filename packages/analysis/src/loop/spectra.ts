// A codec's noise can make two copies of one passage differ as much, wave for wave, as a changed melody would. But the
// noise lies under the music's own peaks, while another note puts a peak where there was none.
import FFT from 'fft.js';
import type { Sketch } from './sketch.js';

/** A bin counts for the energy by which it passes this many times the highest of the bins around it in the other block. */
const EXCESS = 6;
const NEIGHBOURS = 2;
/** Notes lie under this. Above it, codecs switch whole bands on and off. */
const TOP_HERTZ = 5000;

/** The share of two blocks' energy that is in one and clearly not in the other. The earlier one is taken times `gain`. */
export type Novelty = (start: number, lag: number, gain: number) => number;

function excessOf(powers: Float64Array, others: Float64Array, bins: number): number {
  let excess = 0;
  for (let bin = NEIGHBOURS; bin < bins - NEIGHBOURS; bin++) {
    let highest = 0;
    for (let near = bin - NEIGHBOURS; near <= bin + NEIGHBOURS; near++)
      if (others[near] > highest) highest = others[near];
    if (powers[bin] > EXCESS * highest) excess += powers[bin] - EXCESS * highest;
  }
  return excess;
}

export function noveltyOf({ samples, sampleRate, blockSamples, quiet }: Sketch): Novelty {
  const fft = new FFT(blockSamples);
  const window = new Float64Array(blockSamples).map(
    (_zero, at) => Math.sin((Math.PI * (at + 0.5)) / blockSamples) ** 2,
  );
  const [block, spectrum] = [new Float64Array(blockSamples), new Float64Array(2 * blockSamples)];
  const [later, earlier] = [new Float64Array(blockSamples / 2), new Float64Array(blockSamples / 2)];
  const bins = Math.min(blockSamples / 2, Math.floor((blockSamples * TOP_HERTZ) / sampleRate));
  // Brings the sum of the bins to the block's energy. The window keeps 3/8 of it.
  const scale = 16 / (3 * blockSamples);
  const measure = (start: number, gain: number, powers: Float64Array): number => {
    for (let at = 0; at < blockSamples; at++) block[at] = gain * window[at] * samples[start + at];
    fft.realTransform(spectrum, block);
    let energy = 0;
    for (let bin = 0; bin < powers.length; bin++)
      energy += powers[bin] = scale * (spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2);
    return energy;
  };
  return (start, lag, gain) => {
    const energy = Math.max(measure(start, 1, later), measure(start - lag, gain, earlier));
    return (excessOf(later, earlier, bins) + excessOf(earlier, later, bins)) / (energy + 10 * quiet);
  };
}
