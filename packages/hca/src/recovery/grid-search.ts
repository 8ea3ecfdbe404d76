// Finds the seeds whose table scores best, without trying all 2^56, because the table falls into parts.
//
// 1. The first seed, and the columns of the two cells that are skipped, settle every stored byte's cell and its high
//    nibble. Those 65,536 layouts are ranked by the high nibbles alone.
// 2. Under a layout, each row's low nibbles depend on one byte, so a row has 256 scores.
// 3. Those bytes are the other six seeds and the XORs of neighbours among them, so a beam search walks along the six.
import { cellAt, nibblesBySeed, ROW_SEEDS, SEED_BYTES } from '../hca-cipher.js';

/** How many layouts get their rows scored, how many of those are searched, and how widely. More finds hardly any more. */
const SCORED_LAYOUTS = 96;
const SEARCHED_LAYOUTS = 6;
const BEAM_WIDTH = 64;

/** A guess at the seeds. */
interface Candidate {
  seeds: Uint8Array;
  score: number;
}

interface Layout {
  firstSeed: number;
  /** The steps at which the values 0x00 and 0xFF are read from the grid, and skipped. */
  zeroStep: number;
  onesStep: number;
}

const STEPS = 256;

/** The places of the `count` highest scores, highest first. */
function highest(scores: Float32Array, count: number): number[] {
  let places: number[] = [];
  let threshold = -Infinity;
  const trim = (): number[] => places.sort((a, b) => scores[b] - scores[a]).slice(0, count);
  for (let at = 0; at < scores.length; at++) {
    if (scores[at] <= threshold || places.push(at) < 2 * count) continue;
    places = trim();
    threshold = scores[places[count - 1]];
  }
  return trim();
}

/** For each stored byte and each high nibble, the score over all low nibbles. */
function scoreHighNibbles(scores: Float32Array): Float32Array {
  return new Float32Array(256 * 16).map((_zero, at) => {
    const row = scores.subarray(16 * at, 16 * at + 16);
    const best = Math.max(...row);
    return best + Math.log(row.reduce((sum, score) => sum + Math.exp(score - best), 0));
  });
}

function likeliestLayouts(scores: Float32Array, count: number): Layout[] {
  const nibbles = nibblesBySeed();
  const highScores = scoreHighNibbles(scores);
  const stepOfCell = new Uint16Array(256);
  for (let step = 1; step <= STEPS; step++) stepOfCell[cellAt(step)] = step;
  const layoutAt = (at: number): Layout => {
    const order = nibbles.subarray(16 * (at >> 8), 16 * (at >> 8) + 16);
    const [zeroCell, onesCell] = [16 * order.indexOf(0) + ((at >> 4) & 15), 16 * order.indexOf(15) + (at & 15)];
    return { firstSeed: at >> 8, zeroStep: stepOfCell[zeroCell], onesStep: stepOfCell[onesCell] };
  };

  const totals = new Float32Array(256 * 256);
  // Running sums over the steps, for when 0, 1 and 2 cells have been skipped.
  const sums = [0, 1, 2].map(() => new Float64Array(STEPS + 1));
  for (let firstSeed = 0; firstSeed < 256; firstSeed++) {
    for (let skipped = 0; skipped <= 2; skipped++) {
      for (let step = 1; step <= STEPS; step++) {
        const high = nibbles[16 * firstSeed + (cellAt(step) >> 4)];
        sums[skipped][step] = sums[skipped][step - 1] + highScores[16 * ((step - skipped) & 0xff) + high];
      }
    }
    for (let at = 256 * firstSeed; at < 256 * firstSeed + 256; at++) {
      const { zeroStep, onesStep } = layoutAt(at);
      const early = Math.min(zeroStep, onesStep);
      const late = Math.max(zeroStep, onesStep);
      totals[at] = sums[0][early - 1] + (sums[1][late - 1] - sums[1][early]) + (sums[2][STEPS] - sums[2][late]);
    }
  }
  return highest(totals, count).map(layoutAt);
}

/** Rows with the same seed add up to one term. Term `n` is that of seed `n`, and `PAIRS + n` of its XOR with the next. */
const PAIRS = SEED_BYTES;
const LAST = SEED_BYTES - 1;
const termOf = ([first, second]: readonly number[]): number =>
  second === first + 1 ? PAIRS + first : second === LAST ? PAIRS + LAST : first;

/** By term and then by its byte, the score of its rows. */
function scoreTerms(scores: Float32Array, { firstSeed, zeroStep, onesStep }: Layout): Float32Array {
  const nibbles = nibblesBySeed();
  const terms = new Float32Array(2 * SEED_BYTES * 256);
  for (let step = 1, stored = 1; step <= STEPS; step++) {
    const row = cellAt(step) >> 4;
    const column = cellAt(step) & 15;
    const term = 256 * termOf(ROW_SEEDS[row]);
    if (step === zeroStep || step === onesStep) {
      const low = step === zeroStep ? 0 : 15;
      for (let seed = 0; seed < 256; seed++) if (nibbles[16 * seed + column] !== low) terms[term + seed] = -Infinity;
      continue;
    }
    const first = 256 * stored++ + 16 * nibbles[16 * firstSeed + row];
    for (let seed = 0; seed < 256; seed++) terms[term + seed] += scores[first + nibbles[16 * seed + column]];
  }
  return terms;
}

/** What the terms would score if each could have the byte that suits it. */
function boundOf(terms: Float32Array): number {
  let bound = 0;
  for (let term = 0; term < terms.length; term += 256) {
    let best = -Infinity;
    for (let at = term; at < term + 256; at++) if (terms[at] > best) best = terms[at];
    bound += best;
  }
  return bound;
}

function searchRing(firstSeed: number, terms: Float32Array): Candidate[] {
  let beam: Candidate[] = [{ seeds: new Uint8Array(SEED_BYTES).fill(firstSeed, 0, 1), score: 0 }];
  for (let index = 1; index <= LAST; index++) {
    const parents = beam;
    const totals = new Float32Array(256 * parents.length);
    parents.forEach(({ seeds, score }, parent) => {
      for (let seed = 0; seed < 256; seed++) {
        const withBefore = terms[256 * (PAIRS + index - 1) + (seed ^ seeds[index - 1])];
        const withFirst = index === LAST ? terms[256 * (PAIRS + LAST) + (seed ^ seeds[1])] : 0;
        totals[256 * parent + seed] = score + terms[256 * index + seed] + withBefore + withFirst;
      }
    });
    beam = highest(totals, BEAM_WIDTH).map((at) => ({
      seeds: parents[at >> 8].seeds.slice().fill(at & 0xff, index, index + 1),
      score: totals[at],
    }));
  }
  return beam;
}

/** The seeds that score best, best first. */
export function searchGrid(scores: Float32Array): Candidate[] {
  const scored = likeliestLayouts(scores, SCORED_LAYOUTS).map((layout) => ({
    layout,
    terms: scoreTerms(scores, layout),
  }));
  return highest(
    Float32Array.from(scored, ({ terms }) => boundOf(terms)),
    SEARCHED_LAYOUTS,
  )
    .flatMap((at) => searchRing(scored[at].layout.firstSeed, scored[at].terms))
    .sort((a, b) => b.score - a.score);
}
