// The cipher is a simple substitution, and the start of a frame is far from random: it holds small differences in codes
// of a few bits. So a guess at how they are written scores every pairing of a stored and a plain byte, and the grid
// search finds the keys that score best. The best of them, even if wrong, shows how each frame is really written, which
// makes a better guess. Only unpacking frames ever accepts a key.
import { seededTable } from '../hca-cipher.js';
import type { Models } from './byte-models.js';
import { opens, type Sample, scoreBytes } from './evidence.js';
import { searchGrid } from './grid-search.js';
import { neighboursOf } from './neighbours.js';

/** A guess that has not come right in this many rounds is going nowhere. */
const ROUNDS = 6;
/**
 * A pool may hold files of other keys, but a key that is nearly right must not pass on the few frames that it opens by
 * chance. So it has to open most of the files, or a few that each have several frames.
 */
const OPENED_SHARE = 0.75;
const SEVERAL_FRAMES = 3;
const OPENED_FRAMES = 9;

function opensPool(samples: readonly Sample[], table: Uint8Array): boolean {
  if (!opens(samples[0], table)) return false;
  const opened = samples.filter((sample) => opens(sample, table)).map(({ frames }) => frames.length);
  const frameCount = opened.reduce((sum, count) => sum + (count >= SEVERAL_FRAMES ? count : 0), 0);
  return opened.length >= OPENED_SHARE * samples.length || frameCount >= OPENED_FRAMES;
}

/**
 * Searches for seeds that open the first of some files and enough of the others.
 *
 * @param pause Is awaited between rounds, with the share of the search that is over.
 */
export async function searchSeeds(
  samples: readonly Sample[],
  models: Models,
  pause: (share: number) => Promise<void>,
): Promise<Uint8Array | null> {
  const table = new Uint8Array(256);
  const isRight = (seeds: Uint8Array): boolean => opensPool(samples, seededTable(seeds, table));
  const guessed = new Set<string>();
  for (let style = 0; style < models.styles.length; style++) {
    let best: Uint8Array | undefined;
    for (let round = 0; round < ROUNDS; round++) {
      await pause((style + round / ROUNDS) / models.styles.length);
      const candidates = searchGrid(scoreBytes(samples, models, best ? seededTable(best) : style));
      const found = candidates.find(({ seeds }) => isRight(seeds));
      if (found) return found.seeds;
      const next = candidates.at(0)?.seeds;
      if (!next || guessed.has(next.join())) break;
      guessed.add(next.join());
      best = next;
    }
    if (best) for (const neighbour of neighboursOf(best)) if (isRight(neighbour)) return neighbour;
  }
  return null;
}
