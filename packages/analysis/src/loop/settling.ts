import { quantile } from './quantile.js';
import { type Block, INAUDIBLE, type Repeat } from './repeat.js';

/** Only lossless passes come within 80 dB. Lossy ones that are within 30 dB leave nothing worth waiting for. */
const EXACT = 1e-8;
const FAINT = 1e-3;
/** The blocks that must match together, so that one lucky block in an echo's tail is not taken for its end. */
const WINDOW_BLOCKS = 4;

/**
 * The first block from which the passes are as alike as they get. An intro's echo, or a fade-in, lies before it. If the
 * fade begins as soon as they repeat, no block is so alike, and it is the best one.
 */
export function firstSettledBlock({ blocks }: Repeat): { block: Block; isFading: boolean } {
  const steady = blocks.filter(({ isSteady }) => isSteady);
  const sharesOf = (pick: (block: Block) => number): number[] =>
    steady.map((_block, at) => {
      const window = steady.slice(at, at + WINDOW_BLOCKS);
      return Math.max(...window.map((block) => pick(block) / block.energy));
    });
  const noise = sharesOf(({ difference }) => difference).filter((_share, at) => !steady[at].isQuiet);
  // A codec's noise varies from passage to passage. The median bounds it in case an echo fills much of the repeat.
  const codecNoise = Math.min(1.25 * quantile(noise, 0.9), Math.max(FAINT, 4 * quantile(noise, 0.5)));
  const limit = quantile(noise, 0.1) < EXACT ? INAUDIBLE : Math.max(INAUDIBLE, codecNoise);
  const shares = sharesOf(({ plainDifference }) => plainDifference);
  const first = shares.findIndex((share) => share <= limit);
  if (first < 0) return { block: steady[shares.indexOf(quantile(shares, 0))], isFading: true };
  // The first may still start with a scrap of the intro.
  return { block: steady[Math.min(steady.length - 1, first + 1)], isFading: false };
}
