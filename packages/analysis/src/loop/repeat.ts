// Follows one lag back from the end of the sound, a block at a time, for as long as the music is the same.
import { quantile } from './quantile.js';
import type { Sketch } from './sketch.js';
import type { Novelty } from './spectra.js';
import { differenceOf, sumBlock } from './waves.js';

/** A block of the later pass, beside the earlier one. */
export interface Block {
  start: number;
  /** Its energy, with a floor under it. */
  energy: number;
  /** The energy of the difference with the fade taken out, and as it is. */
  difference: number;
  plainDifference: number;
  isQuiet: boolean;
  /** The share of its energy that is in other notes. 0 if there was no cause to look. */
  news: number;
  /** Whether the fade has not yet begun. */
  isSteady: boolean;
}

/** A stretch that is the same as the one `lag` earlier. */
export interface Repeat {
  /** In the sketch's samples, and as a rule not whole. */
  lag: number;
  /** From the first to the last. */
  blocks: Block[];
  /** Where the later pass starts and ends. */
  start: number;
  end: number;
}

/** Passes that differ by less than this share of their energy, which is 50 dB, are the same to any ear. */
export const INAUDIBLE = 1e-5;
/** Blocks are the same wave if they differ by less than this share of their energy, which is 4 dB. */
const SAME_WAVE = 0.4;
/** Within 9 dB they are close, as codecs leave all but hiss. */
export const CLOSE_WAVE = 0.125;
/** They hold other notes if this share of their energy, 20 dB under the whole, is new. */
export const OTHER_NOTES = 0.01;
/** Doubt grows by one to three with each such block and falls by one with any other. A codec's slips stay under this. */
const MAX_DOUBT = 8;
const MAX_DOUBT_STEP = 3;
/** Spectra are slow, so they are compared for every eighth block, and for those that differ more than is usual. */
const SPOT_CHECK_BLOCKS = 8;
/** Codecs keep only the spectrum of hiss and cymbals, so the waves may part for this long. */
const MAX_BLUR_SECONDS = 3;
/** From this gain on the fade counts as not begun, and the gain may then stray only as far as a codec moves it. */
const STEADY_GAIN = 0.97;
const GAIN_SLACK = 0.1;
/** Going back, a fade only grows louder. A block may fall this far short of the highest gain so far. */
const FADE_SLACK = 0.7;
/** A rip may stop repeating this long before it ends, for an echo or a closing phrase. */
const MAX_ENDING_SECONDS = 15;
const MAX_ENDING_SHARE = 0.15;

/** The share of a block's energy by which it differs. */
export const shareOf = ({ difference, energy }: Block): number => difference / energy;

/** The blocks that are not quiet. */
export const heard = (blocks: readonly Block[]): Block[] => blocks.filter(({ isQuiet }) => !isQuiet);

/** The median share by which a repeat's blocks differ. */
export const usualDifference = ({ blocks }: Repeat): number => quantile(heard(blocks).map(shareOf), 0.5);

/** Follows a lag back from the block that ends at `end`. The blocks are none unless that one matches. */
function follow(sketch: Sketch, novelty: Novelty, lag: number, end: number): Repeat {
  const { samples, blockSamples, sampleRate, quiet } = sketch;
  const blocks: Block[] = [];
  let [kept, highestGain, steadyBlocks, usual, doubt, blurred] = [0, 0, 0, 0, 0, 0];
  let [along, slope] = [0, 0];
  for (let start = end - blockSamples; start > lag; start -= blockSamples) {
    const sums = sumBlock(samples, start, lag, blockSamples);
    const lowestGain = steadyBlocks >= 2 ? 1 - GAIN_SLACK : FADE_SLACK * highestGain;
    const gain = Math.max(lowestGain, Math.min(1 + GAIN_SLACK, Math.sqrt(sums.later / (sums.earlier + 1))));
    const energy = Math.max(sums.later, gain * gain * sums.earlier) + quiet;
    const difference = differenceOf(sums, gain);
    const share = difference / energy;
    const isQuiet = energy < 2 * quiet;
    if (kept === 0 && (isQuiet || share > SAME_WAVE)) break;

    const index = blocks.length;
    const isSuspect = index % SPOT_CHECK_BLOCKS === 0 || doubt > 0 || share > Math.min(2 * usual, CLOSE_WAVE);
    const news = !isQuiet && isSuspect && share > OTHER_NOTES ? novelty(start, lag, gain) : 0;
    const isNovel = news > OTHER_NOTES;
    doubt = isNovel ? doubt + Math.min(news / OTHER_NOTES, MAX_DOUBT_STEP) : Math.max(0, doubt - 1);
    if (doubt > MAX_DOUBT || (isNovel && kept === 0)) break;

    const isSame = !isQuiet && !isNovel && share <= SAME_WAVE;
    if (isSame) {
      usual += (share - usual) / 16;
      highestGain = Math.max(highestGain, Math.min(1, gain));
      if (steadyBlocks < 2) steadyBlocks = gain >= STEADY_GAIN ? steadyBlocks + 1 : 0;
      along += sums.laterBySlope - gain * sums.earlierBySlope;
      slope += gain * sums.slope;
    }
    blocks.push({
      start,
      energy,
      difference,
      plainDifference: differenceOf(sums, 1),
      isQuiet,
      news,
      isSteady: steadyBlocks > 0,
    });
    if (isSame || (isQuiet && kept === index)) [kept, blurred] = [index + 1, 0];
    else if (!isQuiet && ++blurred * blockSamples > MAX_BLUR_SECONDS * sampleRate) break;
  }
  return {
    lag: lag - along / (slope + 1),
    blocks: blocks.slice(0, kept).reverse(),
    start: end - kept * blockSamples,
    end,
  };
}

/** The longest stretch at a lag that lasts until near the end of the sound, or null if there is none. */
export function findRepeat(sketch: Sketch, novelty: Novelty, lag: number): Repeat | null {
  const { samples, blockSamples, sampleRate, lead } = sketch;
  const earliestEnd =
    samples.length - Math.min(MAX_ENDING_SECONDS * sampleRate, MAX_ENDING_SHARE * (samples.length - lead));
  let longest: Repeat | null = null;
  for (let end = samples.length; end >= earliestEnd;) {
    const repeat = follow(sketch, novelty, lag, end);
    if (repeat.blocks.length > (longest?.blocks.length ?? 0)) longest = repeat;
    end = repeat.start - blockSamples;
  }
  return longest;
}
