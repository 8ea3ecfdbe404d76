import type { HcaHeader } from '../hca-header.js';
import { type FrameTester, toleratedFailures } from '../hca-key-check.js';
import {
  type ByteModel,
  endOfDifferences,
  FIRST_DIFFERENCE_BYTE,
  modelOf,
  type Models,
  type Style,
} from './byte-models.js';

/** Some telling frames of one file. */
export interface Sample {
  header: HcaHeader;
  tester: FrameTester;
  frames: Uint8Array[];
}

/** Whether a file's frames unpack under a table. */
export function opens({ tester, frames }: Sample, table: Uint8Array): boolean {
  let allowed = toleratedFailures(frames.length);
  return frames.every((frame) => tester.fits(frame, table) || allowed-- > 0);
}

const [LEVEL_BYTE, OPENING_BYTE] = [2, 4];
/** By about here the scale factors give way to values. */
const FIRST_BODY_BYTE = 40;
/** A model that comes from the frames themselves has few strays, and deserves more trust than the others. */
const LEARNT_STRAYS = 0.02;
const LEARNT_TRUST = 1.5;

/** The models are rough and a steady sound repeats itself, so many sightings of a byte count for less than their number. */
const weightOf = (count: number): number => Math.sqrt(count + 4) - 2;

/** The style under which a frame is likeliest, if a table decrypts it. Some wrong bytes do not change that. */
function likeliestStyle(
  frame: Uint8Array,
  table: Uint8Array,
  styles: readonly Style[],
  ends: readonly number[],
): number {
  const scores = styles.map(({ phases, opening }, index) => {
    let score = opening[table[frame[OPENING_BYTE]]];
    for (let at = FIRST_DIFFERENCE_BYTE; at < ends[index]; at++)
      score += phases[(at - FIRST_DIFFERENCE_BYTE) % phases.length][table[frame[at]]];
    return score;
  });
  return scores.indexOf(Math.max(...scores));
}

/**
 * Codes take no notice of where bytes begin, so eight bits that straddle two bytes are distributed as whole bytes are.
 * Unlike whole bytes, they do not just repeat the guess that they were decrypted by.
 */
function learnBody(samples: readonly Sample[], table: Uint8Array): ByteModel {
  const counts = new Float64Array(256).fill(1);
  for (const frame of samples.flatMap(({ frames }) => frames)) {
    for (let at = FIRST_BODY_BYTE; at < frame.length - 3; at++) {
      const pair = (table[frame[at]] << 8) | table[frame[at + 1]];
      for (let shift = 1; shift < 8; shift++) counts[(pair >> shift) & 0xff]++;
    }
  }
  // The cipher leaves these two alone, and their runs would drown the rest.
  counts[0] = counts[0xff] = 0;
  return modelOf(counts, LEARNT_STRAYS).map((score) => LEARNT_TRUST * score);
}

/** For each model, how often each stored byte is seen where the model holds. */
function countBytes(
  samples: readonly Sample[],
  models: Models,
  guess: number | Uint8Array,
): Map<ByteModel, Float32Array> {
  const counts = new Map<ByteModel, Float32Array>();
  const countsOf = (model: ByteModel): Float32Array => {
    const found = counts.get(model) ?? new Float32Array(256);
    counts.set(model, found);
    return found;
  };
  const body = countsOf(typeof guess === 'number' ? models.body : learnBody(samples, guess));
  const [levels, afterZeros, beforeZeros] = [models.level, models.afterZeros, models.beforeZeros].map(countsOf);
  for (const { header, frames } of samples) {
    const ends = models.styles.map((style) => endOfDifferences(header, style));
    const seenAt = new Uint8Array(256 * Math.max(...ends));
    for (const frame of frames) {
      const index = typeof guess === 'number' ? guess : likeliestStyle(frame, guess, models.styles, ends);
      const { phases, opening } = models.styles[index];
      const byPhase = phases.map(countsOf);
      // Before the values, a byte that is seen again in the same place says nothing new.
      levels[frame[LEVEL_BYTE]] = countsOf(opening)[frame[OPENING_BYTE]] = 1;
      for (let at = FIRST_DIFFERENCE_BYTE; at < ends[index]; at++) {
        byPhase[(at - FIRST_DIFFERENCE_BYTE) % phases.length][frame[at]] += 1 - seenAt[256 * at + frame[at]];
        seenAt[256 * at + frame[at]] = 1;
      }
      for (let at = ends[index]; at < frame.length - 3; at++)
        (frame[at - 1] === 0 ? afterZeros : frame[at + 1] === 0 ? beforeZeros : body)[frame[at]]++;
    }
  }
  return counts;
}

/**
 * For each stored byte and then each plain one, how well the frames bear it out that the one stands for the other.
 *
 * @param guess The style of all the frames, by its number, or a table that is right enough to learn more from.
 */
export function scoreBytes(samples: readonly Sample[], models: Models, guess: number | Uint8Array): Float32Array {
  const scores = new Float32Array(256 * 256);
  for (const [model, counts] of countBytes(samples, models, guess)) {
    for (let stored = 1; stored < 0xff; stored++) {
      const weight = weightOf(counts[stored]);
      for (let plain = 0; weight > 0 && plain < 256; plain++) scores[256 * stored + plain] += weight * model[plain];
    }
  }
  return scores;
}
