// A key that is nearly right spoils only a few rows of the table, so a frame unpacks under it far more often than under
// a random one. Such keys are where a search that just missed should look, and what a found key has to be told from.
import { SEED_BYTES, seededTable } from '../hca-cipher.js';
import { opens, type Sample } from './evidence.js';

const RING = SEED_BYTES - 1;

/**
 * The seeds that differ by one mask, in the first byte or in a run of the other six. Those form a ring, and a mask on a
 * run cancels in the XORs inside it. The same array is yielded each time.
 */
export function* neighboursOf(seeds: Uint8Array): Generator<Uint8Array> {
  const runs = [[0]];
  for (let length = 1; length <= RING; length++) {
    for (let start = 0; start < (length < RING ? RING : 1); start++)
      runs.push(Array.from({ length }, (_unused, at) => 1 + ((start + at) % RING)));
  }
  const neighbour = new Uint8Array(SEED_BYTES);
  for (const run of runs) {
    for (let mask = 1; mask < 256; mask++) {
      neighbour.set(seeds);
      for (const at of run) neighbour[at] ^= mask;
      yield neighbour;
    }
  }
}

/** How well some frames tell a key from its neighbours. */
export interface Rivalry {
  /** How many neighbours they all unpack under as well. */
  rivals: number;
  /**
   * Whether each half of the frames rules out every neighbour by itself. One that passes a half has odds of 1 in
   * thousands at most, so a wrong key that passes both is not to be met among the thousands that a search tries.
   */
  isBeyondDoubt: boolean;
}

/** Only the files that the seeds open count, and of those the frames that unpack. */
export function findRivals(seeds: Uint8Array, samples: readonly Sample[]): Rivalry {
  const table = seededTable(seeds);
  const trials = samples
    .filter((sample) => opens(sample, table))
    .flatMap(({ tester, frames }) => frames.map((frame) => () => tester.fits(frame, table)))
    .filter((fits) => fits());
  const halves = [0, 1].map((parity) => trials.filter((_fits, at) => at % 2 === parity));
  const rivalry = { rivals: 0, isBeyondDoubt: true };
  for (const neighbour of neighboursOf(seeds)) {
    seededTable(neighbour, table);
    const passed = halves.filter((half) => half.every((fits) => fits())).length;
    if (passed > 0) rivalry.isBeyondDoubt = false;
    if (passed === 2) rivalry.rivals++;
  }
  return rivalry;
}
