// Music repeats at many lags: a bar for a while, and the loop and its multiples throughout. The loop is the shortest of
// those that account for the most of the sound.
import { SAME_MATCH_SECONDS } from './candidates.js';
import { quantile } from './quantile.js';
import { type Block, CLOSE_WAVE, INAUDIBLE, OTHER_NOTES, type Repeat } from './repeat.js';
import type { Sketch } from './sketch.js';

/** Waves that are as a rule not close may be up to 5 dB apart, if three quarters of them have no trace of other notes. */
const MAX_USUAL_DIFFERENCE = 0.3;
const TRACE = OTHER_NOTES / 5;
const MIN_HEARD_BLOCKS = 6;
const MIN_FADE_BLOCKS = 3;
/** A repeat counts in full once this much of the loop has come again. Half of it, less the fade's end, is the least that rips have. */
const FULL_SHARE = 0.45;
/** Less than this much of it is evidence only if it is a fade, and lasts some seconds. */
const MIN_SHARE = 0.3;
const MIN_FADE_SECONDS = 2;
/** The share of the sound that a loop and its repeat must span. A fade shows that the repeat was meant to go on. */
const MIN_SPAN = { fading: 0.15, stopping: 0.4 };
/** A verse that is played anew can match as loosely as hiss does, so a loose match must be nearly whole, and most of the sound. */
const LOOSE = { share: 0.85, span: 0.6 };
/** Where repeats start is known only roughly, so one that spans this share of another's is as good. */
const SAME_SPAN = 0.93;
/** A block matches better at one lag than at another if its differences are 5 dB apart. */
const CLEARLY_BETTER = 3;
/** A codec's noise favours each lag about as often. This many blocks more than twice the other's are no chance. */
const TELLING_BLOCKS = 4;
/** The frames of MP3, Opus and Vorbis are multiples of this, and all divide the other. */
const FRAME_UNIT = 64;
const FRAME_MULTIPLE = 2048 * 45;

const shareOf = ({ difference, energy }: Block): number => difference / energy;
const heard = (blocks: readonly Block[]): Block[] => blocks.filter(({ isQuiet }) => !isQuiet);
const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

const usualDifference = ({ blocks }: Repeat): number => quantile(heard(blocks).map(shareOf), 0.5);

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
  return (
    usual <= CLOSE_WAVE ||
    (usual <= MAX_USUAL_DIFFERENCE &&
      quantile(
        blocks.map(({ news }) => news),
        0.75,
      ) <= TRACE)
  );
}

function scoreOf(repeat: Repeat, sketch: Sketch): number {
  const { span, repeated } = extentOf(repeat, sketch);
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

/** Whether a longer lag can match better for reasons that have nothing to do with the music. */
function isFavoured(longer: Repeat, shorter: Repeat, { step }: Sketch): boolean {
  if (usualDifference(shorter) < INAUDIBLE) return false;
  if (Math.abs(shorter.lag - Math.round(shorter.lag)) > 0.1) return true;
  // Passes that lie alike in a codec's frames get the same noise from it.
  const [long, short] = [longer, shorter].map(({ lag }) => gcd(Math.round(lag * step), FRAME_MULTIPLE));
  return long % FRAME_UNIT === 0 && long > short;
}

/** The blocks that two repeats have in common, from where the longer one has outlasted the echo of an intro. */
function pairBlocks(longer: Repeat, shorter: Repeat): [long: Block, short: Block][] {
  const byStart = new Map(shorter.blocks.map((block) => [block.start, block]));
  const pairs = longer.blocks.flatMap<[Block, Block]>((long) => {
    const short = byStart.get(long.start);
    return short ? [[long, short]] : [];
  });
  return pairs.slice(
    Math.max(
      0,
      pairs.findIndex(([long, short]) => shareOf(long) <= shareOf(short)),
    ),
  );
}

/** Whether a longer lag shows that what the shorter one takes for the same has a quiet or brief part that changes. */
function isFiner(longer: Repeat, shorter: Repeat, sketch: Sketch): boolean {
  const pairs = pairBlocks(longer, shorter);
  const count = (isWorse: (block: Block, other: Block) => boolean): [long: number, short: number] => [
    pairs.filter(([long, short]) => isWorse(long, short)).length,
    pairs.filter(([long, short]) => isWorse(short, long)).length,
  ];
  if (longer.lag - shorter.lag < SAME_MATCH_SECONDS * sketch.sampleRate) {
    const [long, short] = count((block, other) => shareOf(block) > shareOf(other));
    return short > long;
  }
  const isFair = !isFavoured(longer, shorter, sketch);
  const [long, short] = count(
    (block, other) =>
      (isFair || block.news > OTHER_NOTES) && shareOf(block) > CLEARLY_BETTER * Math.max(shareOf(other), INAUDIBLE),
  );
  return short >= 2 * long + TELLING_BLOCKS;
}

/** The repeat that is the loop, or null if none is. */
export function chooseRepeat(found: readonly Repeat[], sketch: Sketch): Repeat | null {
  const repeats = found.filter(isTrue).sort((a, b) => a.lag - b.lag);
  const best = Math.max(...repeats.map((repeat) => scoreOf(repeat, sketch)));
  const finalists = repeats.filter((repeat) => scoreOf(repeat, sketch) >= SAME_SPAN * best);
  const chosen = finalists.find(
    (shorter, at) => !finalists.slice(at + 1).some((longer) => isFiner(longer, shorter, sketch)),
  );
  return chosen && isRip(chosen, sketch) ? chosen : null;
}
