import { checkArgument, instanceOf } from '@crikit/core/internal';
import type { AdxCipher, AdxKey } from './keys.js';

/** The largest scale word that a cipher can carry. @internal */
export function largestScaleWord(cipher: AdxCipher): number {
  return cipher === 9 ? 0x0fff : 0x1fff;
}

/** The bits of a scale word that a cipher stores. */
export function storedBits(cipher: AdxCipher): number {
  return cipher === 9 ? 0x1fff : 0x7fff;
}

/** The generator's value for a block, found by repeated squaring. */
export function keyStreamAt({ start, multiplier, increment }: AdxKey, block: number): number {
  let value = start;
  for (let left = block; left > 0; left = Math.floor(left / 2)) {
    if (left % 2 === 1) value = (value * multiplier + increment) & 0x7fff;
    increment = (increment * (multiplier + 1)) & 0x7fff;
    multiplier = (multiplier * multiplier) & 0x7fff;
  }
  return value;
}

function isZero(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] !== 0) return false;
  return true;
}

/**
 * Encrypts blocks in place, or decrypts them, which is the same operation. A block of zeros stays as it is. With the
 * right key no decrypted word is over {@link largestScaleWord}; with a wrong one, half or more are.
 *
 * @param firstBlock The number of the first of these blocks, counted in file order across channels.
 */
export function applyAdxCipher(
  blocks: Uint8Array,
  cipher: AdxCipher,
  key: AdxKey,
  firstBlock = 0,
  blockBytes = 18,
): void {
  checkArgument('blocks', blocks, instanceOf(Uint8Array));
  // The top bit belongs to the end marker, and no cipher touches it.
  const kept = storedBits(cipher) | 0x8000;
  let value = keyStreamAt(key, firstBlock);
  for (let at = 0; at + blockBytes <= blocks.length; at += blockBytes) {
    if (!isZero(blocks, at, at + blockBytes)) {
      const word = (((blocks[at] << 8) | blocks[at + 1]) ^ value) & kept;
      blocks[at] = word >> 8;
      blocks[at + 1] = word;
    }
    value = (value * key.multiplier + key.increment) & 0x7fff;
  }
}
