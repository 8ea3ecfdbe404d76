import { keyStreamAt, largestScaleWord, storedBits } from '../cipher.js';
import { type AdxCipher, type AdxKey, keyPrimes } from '../keys.js';
import type { AdxKeyEvidence } from './evidence.js';

/** Blocks times keys: about half a second of ranking. */
const RANKING_BUDGET = 8_000_000;
/** How far the logarithm of the level typically moves from one block to the next. */
const TYPICAL_STEP = 0.15;
/** How much likelier a key is, as a logarithm, if CRI's tools could have made it. */
const USUAL_FORM_BONUS = { 8: 20, 9: 5 };

/** The key that CRI's free tools use for cipher 9, and so the likeliest by far wherever it fits. */
export const FREE_TOOLS_KEY: AdxKey = { start: 0x03fc, multiplier: 0x0749, increment: 0x12ef };

// How much likelier than another a key has to be, as a logarithm. On real and made sounds, a wrong key led the true one
// by up to 32 by chance, and in steady noise by up to 0.016 a block.
const LEAD = { suspect: 18, wrong: 35, settled: 100 };
const LEAD_PER_BLOCK = 0.04;
/** How many keys to either side of a given one are compared with it. */
const NEIGHBOURS = 128;

/** Whether a key string (cipher 8) or a key code (cipher 9) can give this key. */
export function hasUsualForm({ start, multiplier, increment }: AdxKey, cipher: AdxCipher): boolean {
  if (cipher === 9) return multiplier % 4 === 1 && increment % 2 === 1;
  return [start, multiplier, increment].every((part) => keyPrimes().includes(part));
}

/**
 * How unlikely a file's scales are under a key, as a negative logarithm. Real scales are small and the level that they
 * give moves smoothly, while a key that is off by a little flips low bits, and now and then a high one.
 */
function surprise(
  { blocks, words, levels, channels, cipher }: AdxKeyEvidence,
  key: AdxKey,
  blockCount: number,
): number {
  const lastLevels = Array<number>(channels).fill(NaN);
  let value = 0;
  let sum = 0;
  for (let at = 0; at < Math.min(blockCount, blocks.length); at++) {
    const isNext = at > 0 && blocks[at] === blocks[at - 1] + 1;
    value = isNext ? (value * key.multiplier + key.increment) & 0x7fff : keyStreamAt(key, blocks[at]);
    const logScale = Math.log(((words[at] ^ value) & largestScaleWord(cipher)) + 1);
    const level = logScale + levels[at];
    const step = (level - lastLevels[blocks[at] % channels]) / TYPICAL_STEP || 0;
    lastLevels[blocks[at] % channels] = level;
    sum += logScale + 2 * Math.log1p((step * step) / 3);
  }
  return sum;
}

/** Whether a key gives every block a scale that its cipher can hold. */
export function fits(key: AdxKey, { blocks, words, cipher }: AdxKeyEvidence): boolean {
  return blocks.every(
    (block, at) => ((words[at] ^ keyStreamAt(key, block)) & storedBits(cipher)) <= largestScaleWord(cipher),
  );
}

/** Copies of one sound would count its accidents many times. */
function withoutCopies(files: readonly AdxKeyEvidence[]): AdxKeyEvidence[] {
  return [...new Map(files.map((file) => [file.words.slice(0, 16).join(), file])).values()];
}

/** Sorts keys that all fit some files, the likeliest first, and says whether that one is so far ahead as to be certain. */
export function rankKeys(
  keys: readonly AdxKey[],
  files: readonly AdxKeyEvidence[],
): { keys: AdxKey[]; isClear: boolean } {
  const { cipher } = files[0];
  const scored = keys.map((key) => ({ key, score: hasUsualForm(key, cipher) ? -USUAL_FORM_BONUS[cipher] : 0 }));
  const budget = keys.length > 1 ? RANKING_BUDGET / keys.length : 0;
  let blockCount = 0;
  for (const file of withoutCopies(files)) {
    for (const one of scored) one.score += surprise(file, one.key, budget - blockCount);
    blockCount = Math.min(budget, blockCount + file.blocks.length);
  }
  scored.sort((a, b) => a.score - b.score);
  const lead = scored.length > 1 ? scored[1].score - scored[0].score : 0;
  return { keys: scored.map(({ key }) => key), isClear: lead > LEAD.settled + LEAD_PER_BLOCK * blockCount };
}

/** A key whose stream is a constant away from that of `key`, and which explains a file much better. */
export function likelierNeighbour(key: AdxKey, file: AdxKeyEvidence): { key: AdxKey; isCertain: boolean } | null {
  const mask = storedBits(file.cipher);
  const blockCount = Math.min(file.blocks.length, RANKING_BUDGET / (2 * NEIGHBOURS));
  const own = surprise(file, key, blockCount) - LEAD_PER_BLOCK * blockCount;
  let best = { key, lead: 0 };
  for (let shift = -NEIGHBOURS; shift <= NEIGHBOURS; shift++) {
    const increment = (key.increment + shift * (1 - key.multiplier)) & mask;
    const other = { start: (key.start + shift) & mask, multiplier: key.multiplier & mask, increment };
    const lead = shift !== 0 && fits(other, file) ? own - surprise(file, other, blockCount) : 0;
    if (lead > best.lead) best = { key: other, lead };
  }
  return best.lead > LEAD.suspect ? { key: best.key, isCertain: best.lead > LEAD.wrong } : null;
}

/**
 * Under cipher 9 every key has a mirror image that fits just as well, and turns each word `w` into `0xFFF - w`. If the
 * best key gives ordinary scales, the mirrors give ones that stay near the largest without reaching it, as no audio does.
 */
export function withoutMirrors(ranked: AdxKey[], { blocks, words, cipher }: AdxKeyEvidence): AdxKey[] {
  if (cipher !== 9) return ranked;
  const medianWord = (key: AdxKey): number => {
    const plain = Uint16Array.from(words.slice(0, 1024), (word, at) => (word ^ keyStreamAt(key, blocks[at])) & 0xfff);
    return plain.sort()[plain.length >> 1];
  };
  const best = ranked.length > 1 ? medianWord(ranked[0]) : 0;
  return best >= 2 && best < 0x200 ? ranked.filter((key) => medianWord(key) < 0xe00) : ranked;
}
