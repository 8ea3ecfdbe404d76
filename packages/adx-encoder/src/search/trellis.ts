// The nearest code is not always the best: a slightly worse one can leave the predictor better placed for what follows.
// So for each scale a trellis tries rounding every code both down and up. A state stands for the last few such choices
// and keeps the cheapest path to them. The cheapest few endings of all scales survive into the next block, and only at
// the end of a window is one line of survivors chosen and written.
import { Block, BLOCK_SAMPLES, cheapestFirst, type History, type SearchCodec } from './block.js';
import { promisingScale } from './scale-search.js';

export const WINDOW_BLOCKS = 64;
/** Scales times states. A quiet block has few scales to choose from, so it gets more states. */
const PATHS = 256;
const MAX_STATES = 32;
const SURVIVORS = 8;
/** The kernel's lanes. Endings are listed in its order, so that ties fall the same way. */
const LANES = 4;
/** More than any block's error, so that in version 3 a path that overshoots 16 bits loses to all that do not. */
const OVERSHOOT_COST = 2 ** 40;

interface Path {
  cost: number;
  newer: number;
  older: number;
  /** A bit for each sample of the block so far. */
  roundUps: number;
  scale: number;
  /** The survivor of the block before. */
  parent: Path | null;
}

function spreadScales(block: Block, centre: number): number[] {
  const lowest = Math.max(1, (centre * 820) >> 10);
  const span = Math.min(block.codec.maxScale, ((centre * 1065) >> 10) + 1) - lowest;
  if (block.codec.encoding === 4) return [1, 2, 4, 8].map((quarters) => block.legalScale((centre * quarters) >> 2));
  const count = span < 4 ? 4 : span < 12 ? 8 : span < 32 ? 16 : 32;
  return Array.from({ length: count }, (_unused, at) =>
    block.legalScale(lowest + (span < count ? at : Math.floor((at * span) / (count - 1)))),
  );
}

function extend(block: Block, path: Path, at: number, roundUp: number): Path {
  const { scale, parent } = path;
  const prediction = block.predict(path.newer, path.older);
  const code = block.codeFor(at, prediction, scale, roundUp);
  const newer = block.sampleFor(prediction, code, scale);
  const overshoots = block.codec.version === 3 && newer !== prediction + code * scale;
  return {
    cost: Math.fround(block.costAfter(path.cost, at, newer) + (overshoots ? OVERSHOOT_COST : 0)),
    newer,
    older: path.newer,
    roundUps: path.roundUps | (roundUp << at),
    scale,
    parent,
  };
}

function searchScale(block: Block, survivors: Path[], scale: number, stateCount: number): Path[] {
  let states = Array.from({ length: stateCount }, (_unused, state): Path => {
    const parent = survivors[Math.min(state, survivors.length - 1)];
    return { ...parent, cost: state < survivors.length ? parent.cost : Infinity, roundUps: 0, scale, parent };
  });
  for (let at = 0; at < BLOCK_SAMPLES; at++) {
    states = states.map((_path, state, parents) => {
      const first = extend(block, parents[state >> 1], at, state & 1);
      const second = extend(block, parents[(state + stateCount) >> 1], at, state & 1);
      return second.cost < first.cost ? second : first;
    });
  }
  return states;
}

function searchBlock(block: Block, survivors: Path[], history: History): Path[] {
  // At a base of 1 the block can be coded without loss.
  const isLossless = block.baseScale === 1;
  const scales = spreadScales(block, isLossless ? 1 : promisingScale(block, history));
  const stateCount = isLossless ? SURVIVORS : Math.min(MAX_STATES, PATHS / scales.length);
  const endings: Path[] = [];
  scales.forEach((scale, index) => {
    const firstState = Math.floor(index / LANES) * stateCount;
    searchScale(block, survivors, scale, stateCount).forEach((path, state) => {
      endings[(firstState + state) * LANES + (index % LANES)] = path;
    });
  });

  const cheapest = cheapestFirst(endings).slice(0, 2 * SURVIVORS);
  return cheapest
    .filter((path, at) => cheapest.findIndex(({ newer, older }) => newer === path.newer && older === path.older) === at)
    .slice(0, SURVIVORS)
    .map((path) => ({ ...path, cost: Math.max(0, Math.fround(path.cost - cheapest[0].cost)) }));
}

/** Encodes consecutive blocks of one channel, and returns them with the history after them. */
export function encodeWindow(
  codec: SearchCodec,
  sources: Int16Array[],
  outputs: Uint8Array[],
  history: History,
): { blocks: Block[]; after: History } {
  let survivors: Path[] = [{ cost: 0, newer: history[0], older: history[1], roundUps: 0, scale: 1, parent: null }];
  const blocks = sources.map((source) => {
    const likeliest: History = [survivors[0].newer, survivors[0].older];
    const block = new Block(codec, source, likeliest);
    survivors = searchBlock(block, survivors, likeliest);
    return block;
  });
  for (let path = survivors[0], at = blocks.length - 1; path.parent; path = path.parent, at--) {
    blocks[at].code([path.parent.newer, path.parent.older], path.scale, outputs[at], path.roundUps);
  }
  return { blocks, after: [survivors[0].newer, survivors[0].older] };
}
