import { keyStreamAt, largestScaleWord } from '../cipher.js';
import { type AdxCipher, type AdxKey, keyPrimes } from '../keys.js';
import type { AdxKeyEvidence } from './evidence.js';

/** Blocks times keys: about half a second of ranking. */
const RANKING_BUDGET = 8_000_000;
/** How far the logarithm of the level typically moves from one block to the next. */
const TYPICAL_STEP = 0.15;
/** How much likelier a key is, as a logarithm, if CRI's tools could have made it. */
const USUAL_FORM_BONUS = { 8: 20, 9: 5 };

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

/** Sorts keys that all fit some files, the likeliest first. */
export function rankKeys(keys: readonly AdxKey[], files: readonly AdxKeyEvidence[]): AdxKey[] {
  const { cipher } = files[0];
  const scored = keys.map((key) => {
    let score = hasUsualForm(key, cipher) ? -USUAL_FORM_BONUS[cipher] : 0;
    let budget = keys.length > 1 ? RANKING_BUDGET / keys.length : 0;
    for (const file of files) {
      score += surprise(file, key, budget);
      budget -= file.blocks.length;
    }
    return { key, score };
  });
  return scored.sort((a, b) => a.score - b.score).map(({ key }) => key);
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
