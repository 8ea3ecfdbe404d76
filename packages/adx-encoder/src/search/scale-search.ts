import { type Block, cheapestFirst, type Coding, type History } from './block.js';

/** Below this base the wide round has already tried every whole number in its range. */
const DENSE_BASE = 27;

/** Tries `centre` times `first`, `first + step` and so on, in 1,024ths. Gives the 16 results, cheapest first. */
function tryScales(block: Block, history: History, centre: number, first: number, step: number): Coding[] {
  const scales = Array.from({ length: 16 }, (_unused, lane) =>
    block.legalScale((centre * (first + lane * step) + 512) >> 10),
  );
  return cheapestFirst(scales.map((scale) => block.code(history, scale)));
}

/** From 0.65 to 1.25 times the base. Scales below it clip a few residuals to make all the other steps finer. */
function wideRound(block: Block, history: History): Coding[] {
  return tryScales(block, history, block.baseScale, 666, 41);
}

function meanOfBest([first, second, third]: Coding[]): number {
  return Math.floor((first.scale + second.scale + third.scale + 1) / 3);
}

/** Where the best scales lie. */
export function promisingScale(block: Block, history: History): number {
  return meanOfBest(wideRound(block, history));
}

/** The best scale of a wide round and of a narrow one, from 0.9 to 1.08 times where the wide one did best. */
export function searchScale(block: Block, history: History): number {
  const wide = wideRound(block, history);
  if (block.baseScale < DENSE_BASE) return wide[0].scale;
  const [narrow] = tryScales(block, history, meanOfBest(wide), 922, 12);
  return (narrow.cost < wide[0].cost ? narrow : wide[0]).scale;
}
