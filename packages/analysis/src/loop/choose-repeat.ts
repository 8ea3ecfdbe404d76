// Music repeats at many lags: a bar for a while, and the loop and its multiples throughout. The loop is the shortest of
// those that account for the most of the sound.
import { isFiner } from './finer-lag.js';
import { quantile } from './quantile.js';
import { CLOSE_WAVE, heard, OTHER_NOTES, type Repeat, usualDifference } from './repeat.js';
import { firstSettledBlock } from './settling.js';
import type { Sketch } from './sketch.js';

/** Waves that are not close may differ by this share, which is 5 dB, if most blocks have no trace of other notes. */
const MAX_USUAL_DIFFERENCE = 0.3;
const TRACE = OTHER_NOTES / 5;
const MIN_HEARD_BLOCKS = 6;
const MIN_FADE_BLOCKS = 3;
/** A repeat counts in full once this much of the loop has come again. Of half, an echo and a fade take some. */
const FULL_SHARE = 0.35;
/** Less than this much is evidence only if it is a fade, and lasts some seconds. */
const MIN_SHARE = 0.3;
const MIN_FADE_SECONDS = 2;
/** The share of the sound that a loop and its repeat must span. A fade shows that the repeat was meant to go on. */
const MIN_SPAN = { fading: 0.15, stopping: 0.4 };
/** A verse with changes can match as loosely as hiss, so a loose match must be nearly whole and most of the sound. */
const LOOSE = { share: 0.85, span: 0.6 };
/** Where repeats start is known only roughly, so one that spans this share of another's is as good. */
const SAME_SPAN = 0.93;
/** A short loop has many multiples that account for as much, and only the first few are worth keeping. */
const MAX_FINALISTS = 16;

/** The samples of both passes that can be heard, and those of the later one whose twins can. */
function extentOf({ lag, start, end }: Repeat, { lead }: Sketch): { span: number; repeated: number } {
  const repeated = end - Math.max(start, lead + lag);
  return { span: repeated + lag, repeated };
}

/** Whether a repeat is of the same music, and starts before the fade. */
function isTrue(repeat: Repeat): boolean {
  const blocks = heard(repeat.blocks);
  if (blocks.length < MIN_HEARD_BLOCKS || !blocks[0].isSteady) return false;
  const usual = usualDifference(repeat);
  const novelties = blocks.map(({ news }) => news);
  return usual <= CLOSE_WAVE || (usual <= MAX_USUAL_DIFFERENCE && quantile(novelties, 0.75) <= TRACE);
}

/** How much of the sound a repeat accounts for. What it matches only roughly before it settles does not count. */
function scoreOf(repeat: Repeat, sketch: Sketch): number {
  const { span, repeated } = extentOf({ ...repeat, start: firstSettledBlock(repeat).block.start }, sketch);
  return span * Math.min(1, repeated / (FULL_SHARE * repeat.lag)) ** 2;
}

/** Whether the shape of the sound is that of a rip with this loop, and not of a piece that repeats a phrase. */
function isRip(repeat: Repeat, sketch: Sketch): boolean {
  const { samples, sampleRate, lead } = sketch;
  const { span, repeated } = extentOf(repeat, sketch);
  if (usualDifference(repeat) > CLOSE_WAVE) {
    return repeated >= LOOSE.share * repeat.lag && span >= LOOSE.span * (samples.length - lead);
  }
  const fades = heard(repeat.blocks).filter(({ isSteady }) => !isSteady).length >= MIN_FADE_BLOCKS;
  const isRepeated = repeated >= MIN_SHARE * repeat.lag || (fades && repeated >= MIN_FADE_SECONDS * sampleRate);
  const spans = span >= MIN_SPAN[fades ? 'fading' : 'stopping'] * (samples.length - lead);
  return isRepeated && spans && (fades || samples.length - repeat.end <= repeat.lag / 2);
}

/** A repeat that may be the loop. */
export interface Finalist extends Repeat {
  score: number;
}

/** The repeats that account for the most of the sound once another is found, from the shortest lag up. */
export function admit(finalists: readonly Finalist[], found: Repeat | null, sketch: Sketch): readonly Finalist[] {
  if (!found || !isTrue(found)) return finalists;
  const repeats = [...finalists, { ...found, score: scoreOf(found, sketch) }].sort((a, b) => a.lag - b.lag);
  const best = Math.max(...repeats.map(({ score }) => score));
  return repeats.filter(({ score }) => score >= SAME_SPAN * best).slice(0, MAX_FINALISTS);
}

/** Whether a lag could not be admitted however well it matched. */
export function isOutOfReach(finalists: readonly Finalist[], lag: number, { samples, lead }: Sketch): boolean {
  const last = finalists.at(MAX_FINALISTS - 1);
  return !!last && lag > last.lag && last.score >= SAME_SPAN * (samples.length - lead);
}

/** The finalist that is the loop, or null if none is. */
export function chooseRepeat(finalists: readonly Repeat[], sketch: Sketch): Repeat | null {
  const chosen = finalists.find(
    (shorter, at) => !finalists.slice(at + 1).some((longer) => isFiner(longer, shorter, sketch)),
  );
  return chosen && isRip(chosen, sketch) ? chosen : null;
}
