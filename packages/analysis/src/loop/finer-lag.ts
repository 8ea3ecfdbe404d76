// Two lags that account for the same stretch are told apart by how well they match, block for block.
import { SAME_MATCH_SECONDS } from './candidates.js';
import { quantile } from './quantile.js';
import { type Block, heard, INAUDIBLE, OTHER_NOTES, type Repeat, shareOf } from './repeat.js';
import type { Sketch } from './sketch.js';

/**
 * What shows that a lag matches worse than another: a tenth of the blocks that differ by 5 dB more, or a few that differ
 * by 15 dB more. A codec's noise favours each lag about as often, so the other's blocks count against that, twice.
 */
const SIGNS = [
  { factor: 3, share: 0.1 },
  { factor: 30, share: 0 },
];
const TELLING_BLOCKS = 4;
/** The samples by which Vorbis, MP3, Opus and AAC step. */
const FRAME_SAMPLES = [128, 256, 512, 576, 960, 1024, 1152];

/** Whether a longer lag can match better for reasons that have nothing to do with the music. */
function isFavoured(longer: Repeat, shorter: Repeat, { step }: Sketch): boolean {
  // Noise and a shift would both show in every block.
  if (quantile(heard(shorter.blocks).map(shareOf), 0.25) < INAUDIBLE) return false;
  if (Math.abs(shorter.lag - Math.round(shorter.lag)) > 0.1) return true;
  // Passes that lie alike in a codec's frames get the same noise from it.
  const [long, short] = [longer, shorter].map(({ lag }) => Math.round(lag * step));
  return FRAME_SAMPLES.some((frame) => long % frame === 0 && short % frame !== 0);
}

/** The blocks that two repeats have in common, from where the longer one has outlasted the echo of an intro. */
function pairBlocks(longer: Repeat, shorter: Repeat): [long: Block, short: Block][] {
  const byStart = new Map(shorter.blocks.map((block) => [block.start, block]));
  const pairs = longer.blocks.flatMap<[Block, Block]>((long) => {
    const short = byStart.get(long.start);
    return short ? [[long, short]] : [];
  });
  const first = pairs.findIndex(([long, short]) => shareOf(long) <= shareOf(short));
  // What lasts for most of the repeat is no echo, but a worse match.
  return first > 0 && first < pairs.length / 2 ? pairs.slice(first) : pairs;
}

/** Whether a longer lag shows that what the shorter one takes for the same has a quiet or brief part that changes. */
export function isFiner(longer: Repeat, shorter: Repeat, sketch: Sketch): boolean {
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
  // Against a favoured lag, only other notes count, and only if they are widespread.
  return SIGNS.slice(0, isFair ? undefined : 1).some(({ factor, share }) => {
    const [long, short] = count(
      (block, other) =>
        (isFair || block.news > OTHER_NOTES) && shareOf(block) > factor * Math.max(shareOf(other), INAUDIBLE),
    );
    return short - 2 * long >= Math.max(TELLING_BLOCKS, share * pairs.length);
  });
}
