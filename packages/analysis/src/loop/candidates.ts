// A rip is still repeating when it ends, so its last part matches what came one loop earlier. How long that part is, is
// not known, so endings of several lengths are each slid over the whole.
import FFT from 'fft.js';
import { envelopeOf, runningSums } from './envelope.js';
import type { Sketch } from './sketch.js';

/** A shorter repeat is a note or a drum roll. */
const MIN_LOOP_SECONDS = 0.25;
const ENDING_SHARES = [1, 1 / 2, 1 / 4, 1 / 8, 1 / 20, 1 / 60];
const PEAKS_PER_ENDING = 16;
/** Lags that are closer than this are one match, a few waves of a note apart. */
export const SAME_MATCH_SECONDS = 0.04;
const PROBES = 8;
const PROBE_SAMPLES = 1024;

/** Makes a function that gives, for each lag, how well the last `length` values match those that much earlier. */
function correlatorOf(values: Float64Array): (length: number) => Float64Array {
  const count = values.length;
  const fft = new FFT(2 ** Math.ceil(Math.log2(2 * count)));
  const [whole, ending, products] = [0, 1, 2].map(() => new Float64Array(2 * fft.size));
  const transformFrom = (start: number, spectrum: Float64Array): void => {
    const padded = products.subarray(0, fft.size).fill(0);
    padded.set(values.subarray(start), start);
    fft.realTransform(spectrum, padded);
  };
  transformFrom(0, whole);
  const energies = runningSums(values.map((value) => value * value));
  return (length) => {
    transformFrom(count - length, ending);
    for (let at = 0; at <= fft.size; at += 2) {
      const real = ending[at] * whole[at] + ending[at + 1] * whole[at + 1];
      ending[at + 1] = ending[at + 1] * whole[at] - ending[at] * whole[at + 1];
      ending[at] = real;
    }
    fft.completeSpectrum(ending);
    fft.inverseTransform(products, ending);
    const own = energies[count] - energies[count - length];
    // Without a floor, a scrap of sound beside silence would match well.
    return values.map((_value, lag) => {
      const other = energies[count - lag] - energies[Math.max(0, count - length - lag)];
      return products[2 * lag] / Math.sqrt(Math.max(other, own / 4) * own);
    });
  };
}

/** The lags of the highest peaks from `first` on that are more than `apart` from each other. */
function highestPeaks(scores: Float64Array, first: number, apart: number): number[] {
  const peaks: { lag: number; height: number }[] = [];
  for (let lag = first; lag + 1 < scores.length; lag++) {
    const [before, score, after] = [scores[lag - 1], scores[lag], scores[lag + 1]];
    if (!(score > 0 && score > before && score >= after)) continue;
    // The true peak lies between values, at the top of the parabola through these three.
    const height = score + (after - before) ** 2 / (8 * (2 * score - before - after));
    const last = peaks.at(-1);
    if (!last || lag - last.lag > apart) peaks.push({ lag, height });
    else if (height > last.height) Object.assign(last, { lag, height });
  }
  return peaks
    .sort((a, b) => b.height - a.height)
    .slice(0, PEAKS_PER_ENDING)
    .map(({ lag }) => lag);
}

function slopesOf(samples: Int16Array, start: number, length: number): Float64Array {
  const slopes = new Float64Array(length);
  for (let at = 0; at < length; at++) slopes[at] = samples[start + at + 1] - samples[start + at];
  return slopes;
}

/** Adds the fourth power of a probe's correlation at each offset, so that probes in the repeat outvote the others. */
function vote(probe: Float64Array, earlier: Float64Array, scores: Float64Array): void {
  const own = probe.reduce((sum, slope) => sum + slope * slope, 1);
  let other = earlier.subarray(0, probe.length).reduce((sum, slope) => sum + slope * slope, 1);
  for (let offset = 0; offset < scores.length; offset++) {
    let product = 0;
    for (let at = 0, from = offset; at < probe.length; at += 4, from += 4) {
      const pair = probe[at] * earlier[from] + probe[at + 1] * earlier[from + 1];
      product += pair + (probe[at + 2] * earlier[from + 2] + probe[at + 3] * earlier[from + 3]);
    }
    if (product > 0) scores[offset] += ((product * product) / (own * other)) ** 2;
    other += earlier[offset + probe.length] ** 2 - earlier[offset] ** 2;
  }
}

/** The lag within `reach` of `rough` at which the waves from `from` on match best. */
export function sharpen({ samples, blockSamples }: Sketch, rough: number, reach: number, from: number): number {
  const length = Math.min(PROBE_SAMPLES, blockSamples);
  const [first, last] = [Math.max(from, rough + reach), samples.length - length - 1];
  if (first > last) return rough;
  const scores = new Float64Array(2 * reach + 1);
  for (let index = 0; index < PROBES; index++) {
    const start = Math.round(first + ((index + 0.5) * (last - first)) / PROBES);
    vote(slopesOf(samples, start, length), slopesOf(samples, start - rough - reach, length + scores.length), scores);
  }
  return rough + reach - scores.indexOf(Math.max(...scores));
}

/** The distances, in the sketch's samples, at which the sound may repeat. Each comes with the share that is done. */
export function* candidateLags(sketch: Sketch): Generator<{ lag: number; done: number }> {
  const { values, hop } = envelopeOf(sketch);
  const perSecond = sketch.sampleRate / hop;
  const shortest = Math.max(4, Math.floor(MIN_LOOP_SECONDS * perSecond) - 1);
  if (values.length <= shortest) return;
  const correlate = correlatorOf(values);
  const seen = new Set<number>();
  for (const [index, share] of ENDING_SHARES.entries()) {
    const length = Math.max(shortest, Math.floor(values.length * share));
    for (const peak of highestPeaks(correlate(length), shortest, SAME_MATCH_SECONDS * perSecond)) {
      const lag = sharpen(sketch, peak * hop, 2 * hop, (values.length - length) * hop);
      if (!seen.has(lag)) yield { lag, done: index / ENDING_SHARES.length };
      seen.add(lag);
    }
  }
}
