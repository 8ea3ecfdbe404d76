import { checkpoint, CrikitError, type Loop, type PcmInput, type TaskOptions } from '@crikit/core';
import { checkedPcm, checkOptions } from '@crikit/core/internal';
import { candidateLags, SAME_MATCH_SECONDS, sharpen } from './candidates.js';
import { admit, chooseRepeat, type Finalist, isOutOfReach } from './choose-repeat.js';
import { findRepeat, type Repeat } from './repeat.js';
import { placeSeam } from './seam.js';
import { readSketch, type Sketch } from './sketch.js';
import { noveltyOf } from './spectra.js';

/** The loop of a rip. */
export interface FoundLoop {
  loop: Loop;
  /**
   * How far the difference between the two sides of the seam lies under the music, in decibels. Higher is better: 96
   * means that they are the same, and a lossy codec's noise leaves 10 to 40, or less in music that is mostly hiss.
   */
  seamDb: number;
  /** How many times the sound plays the loop, with its fade. */
  passes: number;
}

/** Under this, the two sides have too little in common to be sure that they are the same music. */
const MIN_SEAM_DB = 5;
/** The shares of the work that are done once the sound is read, and once the lags are tried. */
const READ_SHARE = 0.6;
const SEARCH_SHARE = 0.95;

const noLoop = (reason: string): CrikitError =>
  new CrikitError('argument', `no loop was found: ${reason}`, { hint: { code: 'give-loop' } });

async function searchRepeats(sketch: Sketch, options: TaskOptions): Promise<Repeat | null> {
  const novelty = noveltyOf(sketch);
  let repeats: readonly Finalist[] = [];
  const tryLag = (lag: number): void => {
    if (!isOutOfReach(repeats, lag, sketch)) repeats = admit(repeats, findRepeat(sketch, novelty, lag), sketch);
  };
  for (const { lag, done } of candidateLags(sketch)) {
    await checkpoint(options, READ_SHARE + done * (SEARCH_SHARE - READ_SHARE));
    tryLag(lag);
  }
  const chosen = chooseRepeat(repeats, sketch);
  if (!chosen) return null;
  // Where notes are held, a lag that is a wave or two out matches too, and may have hidden the true one.
  const lag = sharpen(sketch, Math.round(chosen.lag), Math.ceil(SAME_MATCH_SECONDS * sketch.sampleRate), chosen.start);
  if (lag !== Math.round(chosen.lag)) tryLag(lag);
  return chooseRepeat(repeats, sketch);
}

/**
 * Finds the loop in a soundtrack rip: a sound that may have an intro, and then repeats until it fades or stops. It
 * throws an `argument` error rather than offer a loop whose seam could be heard.
 */
export async function findLoop(input: PcmInput, options: TaskOptions = {}): Promise<FoundLoop> {
  checkOptions(options);
  const pcm = checkedPcm(input);
  const sketch = await readSketch(pcm, { ...options, onProgress: (done) => options.onProgress?.(done * READ_SHARE) });
  if (!sketch) throw noLoop('the sound is silent');

  const repeat = await searchRepeats(sketch, options);
  if (!repeat) throw noLoop('the sound does not repeat from some point until it ends');

  const { loop, seamDb } = await placeSeam(pcm, sketch, repeat);
  if (!(seamDb >= MIN_SEAM_DB)) {
    throw noLoop(
      `the best one, ${loop.start}:${loop.end}, has a seam that is only ${seamDb.toFixed(0)} dB under the music`,
    );
  }
  await checkpoint(options, 1);
  return { loop, seamDb, passes: (repeat.end * sketch.step - loop.start) / (loop.end - loop.start) };
}
