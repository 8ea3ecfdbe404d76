// The cut-off sets the predictor, and a sound with much treble is predicted better by a higher one. Each cut-off on a
// ladder is tried on excerpts, and the best must then beat the usual one over the whole sound, so it is never worse.
import { adxPredictors, decodeAdxFrames } from '@crikit/adpcm';
import type { AdxHeader } from '@crikit/adx';
import { checkpoint, type Effort, type PcmSource, regroup, type TaskOptions } from '@crikit/core';
import { paddedAudio } from './padded-audio.js';
import { BLOCK_BYTES, BLOCK_SAMPLES, searchCodecOf } from './search/block.js';
import { encodeFrames } from './search/frame-encoder.js';
import { WINDOW_BLOCKS } from './search/trellis.js';

export const USUAL_CUTOFF = 500;
/** It starts no lower, since the offset that rounding leaves grows as the cut-off falls. */
const LADDER = [100, 200, 350, USUAL_CUTOFF, 700, 1000, 1400, 2000, 2800, 4000, 5600, 8000, 11_200, 16_000];
/** How far a coefficient must be from where truncating it would give another, for players of mixed precision. */
const MARGIN = 0.2;
const EXCERPT_SAMPLES = WINDOW_BLOCKS * BLOCK_SAMPLES;
const MOST_EXCERPTS = 256;

/** Whether every player gets the same coefficients. A difference of one would ruin the sound. */
function isSafeCutoff(header: AdxHeader, cutoff: number): boolean {
  const [a, b] = [Math.SQRT2 - Math.cos((2 * Math.PI * cutoff) / header.sampleRate), Math.SQRT2 - 1];
  const c = (a - Math.sqrt((a + b) * (a - b))) / b;
  const [inSingle] = adxPredictors({ ...header, cutoff });
  return [c * 8192, c * c * -4096].every(
    (exact, at) => Math.trunc(exact) === inSingle[at] && Math.abs(exact - Math.round(exact)) >= MARGIN,
  );
}

function candidatesFor(header: AdxHeader): number[] {
  // Only version 4 is sure to be rounded as it was encoded, and the other rounding costs more the lower the cut-off.
  const rungs = LADDER.filter((rung) => (rung >= USUAL_CUTOFF || header.version === 4) && rung < header.sampleRate / 2);
  return rungs.flatMap((rung) => {
    if (rung === USUAL_CUTOFF) return [];
    return Array.from({ length: 50 }, (_unused, step) => rung + step).find((one) => isSafeCutoff(header, one)) ?? [];
  });
}

/** Encodes a sound piece by piece under one cut-off, and adds up the squares of its errors. */
class Trial {
  error = 0;
  readonly #codec;
  readonly #histories: Int16Array;

  constructor(
    header: AdxHeader,
    readonly cutoff: number,
    private readonly effort: Effort,
  ) {
    this.#codec = searchCodecOf({ ...header, cutoff });
    this.#histories = new Int16Array(2 * header.channels);
  }

  /** Starts as a version 4 header does, from the first samples. */
  restart(samples: Int16Array): void {
    this.#histories.set(this.#histories.map((_old, at) => samples[at >> 1]));
  }

  /** @param count How many of the values are the sound's own. */
  add(samples: Int16Array, count = samples.length): void {
    const bytes = new Uint8Array((samples.length / BLOCK_SAMPLES) * BLOCK_BYTES);
    const [before, decoded] = [this.#histories.slice(), new Int16Array(samples.length)];
    encodeFrames(this.#codec, this.effort, samples, this.#histories, bytes);
    decodeAdxFrames(this.#codec, bytes, before, decoded);
    let error = 0;
    for (let at = 0; at < count; at++) error += (samples[at] - decoded[at]) * (samples[at] - decoded[at]);
    this.error += error;
  }
}

const bestOf = (trials: Trial[]): number => trials.reduce((best, one) => (one.error < best.error ? one : best)).cutoff;

/** The cut-off under which a sound is encoded with the least error. `header` is the one that it would get otherwise. */
export async function chooseCutoff(
  pcm: PcmSource,
  header: AdxHeader,
  effort: Effort,
  task: TaskOptions,
): Promise<number> {
  const values = EXCERPT_SAMPLES * header.channels;
  const step = Math.ceil(header.sampleCount / EXCERPT_SAMPLES / MOST_EXCERPTS);
  const quick = effort === 'best' ? 'normal' : effort;
  const trials = [USUAL_CUTOFF, ...candidatesFor(header)].map((cutoff) => new Trial(header, cutoff, quick));
  let index = 0;
  for await (const samples of regroup(paddedAudio(pcm, header), values)) {
    if (index++ % step > 0) continue;
    for (const trial of trials) {
      trial.restart(samples);
      trial.add(samples);
    }
    await checkpoint({ signal: task.signal }, 0);
  }
  if (bestOf(trials) === USUAL_CUTOFF) return USUAL_CUTOFF;

  const finalists = [USUAL_CUTOFF, bestOf(trials)].map((cutoff) => new Trial(header, cutoff, effort));
  const total = ((header.loop?.paddingSamples ?? 0) + pcm.sampleCount) * header.channels;
  let done = 0;
  for await (const samples of regroup(paddedAudio(pcm, header), 16 * values)) {
    for (const trial of finalists) {
      if (done === 0 && header.version === 4) trial.restart(samples);
      trial.add(samples, Math.min(samples.length, total - done));
    }
    await checkpoint(task, (done += samples.length) / total);
  }
  return bestOf(finalists);
}
