import { BLOCK_BYTES, expandKey, KEY_BYTES } from './mask.js';

/** The natural logarithm of the odds at which one key is taken over all others. */
const CERTAIN_ODDS = 8;
/** A key that is given needs less, since it was not picked for fitting. */
const GIVEN_ODDS = 4;
const KEY_ODDS = 8 * KEY_BYTES * Math.LN2;
const BEAM = 256;
/** The order in which the key's bytes are guessed, each with the columns that it is the last to bear on. */
const STAGES: readonly (readonly [byte: number, columns: readonly number[]])[] = [
  [1, [1, 11]],
  [2, [2, 8, 10, 15, 16, 18]],
  [0, [0, 7, 9, 12, 17]],
  [3, [3, 13, 14, 19, 23, 25, 28]],
  [4, [4, 20, 26, 29, 31]],
  [5, [5, 21, 24]],
  [6, [6, 22, 27, 30]],
];

/** The likeliest key, and whether the evidence settles it. `fits` tells whether another mask is as good, as far as it can. */
export interface Found {
  key: bigint;
  isSettled: boolean;
  /** Whether it fits better than the best of all keys would by chance. */
  isPlausible: boolean;
  fits: (mask: Uint8Array) => boolean;
}

/** The indexes of as many of the highest totals as the beam holds, highest first. Of equal ones the earlier is kept. */
function bestOf(totals: Float64Array): number[] {
  const best: number[] = [];
  let least = -Infinity;
  const trim = (): number[] => best.sort((a, b) => totals[b] - totals[a]).splice(BEAM);
  for (let at = 0; at < totals.length; at++) {
    if (totals[at] <= least && best.length >= BEAM) continue;
    if (best.push(at) < 2 * BEAM) continue;
    trim();
    least = totals[best[BEAM - 1]];
  }
  trim();
  return best;
}

/** @param scores For each column and each byte of the mask there, the logarithm of how much likelier that is than chance. */
export function searchKey(scores: Float64Array): Found {
  const [mask, trial] = [new Uint8Array(BLOCK_BYTES), new Uint8Array(KEY_BYTES)];
  let beam = [{ bytes: new Uint8Array(KEY_BYTES), score: 0 }];
  for (const [place, columns] of STAGES) {
    const totals = new Float64Array(256 * beam.length);
    for (const [rank, { bytes, score }] of beam.entries()) {
      trial.set(bytes);
      for (let byte = 0; byte < 256; byte++) {
        trial[place] = byte;
        expandKey(trial, mask);
        let total = score;
        for (const column of columns) total += scores[256 * column + mask[column]];
        totals[256 * rank + byte] = total;
      }
    }
    const before = beam;
    beam = bestOf(totals).map((at) => ({ bytes: before[at >> 8].bytes.with(place, at & 0xff), score: totals[at] }));
  }
  const [first, second] = beam;
  const isPlausible = first.score > KEY_ODDS + CERTAIN_ODDS;
  return {
    key: first.bytes.reduceRight((key, byte) => (key << 8n) | BigInt(byte), 0n),
    isPlausible,
    isSettled: isPlausible && first.score - second.score > CERTAIN_ODDS,
    fits: (other) =>
      other.reduce((sum, byte, column) => sum + scores[256 * column + byte], 0) >
      Math.max(GIVEN_ODDS, 0.98 * first.score - 3 * CERTAIN_ODDS),
  };
}
