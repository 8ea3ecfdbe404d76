// At the loop's end, playback jumps to its start. That cannot be heard if what follows the start is what would have
// followed the end, so the start is the first place from which the two passes are the same.
import { type Loop, type PcmSource, readSamples } from '@crikit/core';
import { quantile } from './quantile.js';
import { INAUDIBLE, type Repeat } from './repeat.js';
import { firstSettledBlock } from './settling.js';
import type { Sketch } from './sketch.js';

const SEAM_SECONDS = 0.25;
/** How much sound settles the last samples of the length, when the sketch was thinned. */
const LENGTH_SECONDS = 1;
/** Going back from a settled block, the passes are compared over this long at a time. */
const EDGE_SECONDS = 0.002;
/** The power by which dither makes two copies differ. */
const DITHER_POWER = 1;
/** How far the start may move to where the waves meet most closely, and the samples that are weighed for that. */
const CLICK_SECONDS = 0.02;
const CLICK_SAMPLES = 4;
/** A seam in a rest is measured against a level 20 dB under the music's. */
const REST_SHARE = 0.01;
/** The range of 16 bits. */
const MAX_SEAM_DB = 96;

/** For each sample of `first`, the power of its difference from `second`, which is read from `offset` on. */
function differencesOf(first: Int16Array, second: Int16Array, offset: number, channels: number): Float64Array {
  const powers = new Float64Array(Math.max(0, Math.min(first.length / channels, second.length / channels - offset)));
  for (let at = 0; at < powers.length * channels; at++) {
    powers[Math.floor(at / channels)] += (first[at] - second[at + offset * channels]) ** 2 / channels;
  }
  return powers;
}

const meanOf = (values: Float64Array, start: number, length: number): number => {
  const part = values.subarray(start, start + length);
  return part.reduce((sum, value) => sum + value, 0) / Math.max(1, part.length);
};

/** The earliest sample from which the differences stay under `limit` up to `settled`, moved on to where they are least. */
function exactStart(differences: Float64Array, settled: number, limit: number, sampleRate: number): number {
  const window = Math.ceil(EDGE_SECONDS * sampleRate);
  let first = settled;
  while (first > 0 && meanOf(differences, first - 1, window) <= limit) first--;
  const count = Math.max(
    1,
    Math.min(Math.ceil(CLICK_SECONDS * sampleRate), differences.length - first - CLICK_SAMPLES),
  );
  const steps = Array.from({ length: count }, (_none, at) => meanOf(differences, first + at, CLICK_SAMPLES));
  return first + steps.indexOf(quantile(steps, 0));
}

/** Places a repeat's loop on the sound's own samples, and measures its seam. */
export async function placeSeam(
  pcm: PcmSource,
  sketch: Sketch,
  repeat: Repeat,
): Promise<{ loop: Loop; seamDb: number }> {
  const { channels, sampleRate } = pcm;
  const { step, blockSamples, power } = sketch;
  const roughLength = Math.round(repeat.lag * step);
  const { block, isFading } = firstSettledBlock(repeat);
  const roughStart = Math.max(0, block.start * step - roughLength);
  const from = Math.max(0, roughStart - 3 * blockSamples * step);
  const settled = roughStart - from;
  const to = roughStart + Math.ceil(LENGTH_SECONDS * sampleRate);
  const reach = step > 1 ? step : 0;
  const first = await readSamples(pcm, from, to);
  const second = await readSamples(pcm, from + roughLength - reach, to + roughLength + reach);

  let best = { offset: reach, differences: differencesOf(first, second, reach, channels) };
  const errorOf = (differences: Float64Array): number => meanOf(differences, settled, Infinity);
  for (let offset = 0; offset <= 2 * reach; offset++) {
    const differences = differencesOf(first, second, offset, channels);
    if (errorOf(differences) < errorOf(best.differences)) best = { offset, differences };
  }

  const { differences, offset } = best;
  const levels = differencesOf(first, new Int16Array(first.length), 0, channels);
  const [blockLevel, blockDifference] = [levels, differences].map((powers) =>
    meanOf(powers, settled, blockSamples * step),
  );
  const limit = Math.max(DITHER_POWER, INAUDIBLE * blockLevel, isFading ? 2 * blockDifference : 0);
  const at = exactStart(differences, settled, limit, sampleRate);
  const seamSamples = Math.min(
    Math.ceil(SEAM_SECONDS * sampleRate),
    (repeat.end * step - roughLength - from - at) >> 1,
  );
  const level = Math.max(meanOf(levels, at, seamSamples), REST_SHARE * power);
  return {
    loop: { start: from + at, end: from + at + roughLength + offset - reach },
    seamDb: Math.min(MAX_SEAM_DB, 10 * Math.log10(level / meanOf(differences, at, seamSamples))),
  };
}
