// A table depends on the low 56 bits of the game's key times a multiplier that the bank's subkey gives. An odd
// multiplier can be undone. Each factor of 2 in it pushes one more of the key's top bits out of sight.
import { effectiveKeyCode } from '@crikit/core';
import { keyedTable, SEED_BYTES } from '../hca-cipher.js';

const KEY_BITS = 8 * SEED_BYTES;
/** By chance, 1 key in 65,536 starts with this many zeros. One that does was chosen small, and its hidden bits are zeros too. */
const TELLING_ZEROS = 16;
/** The most hidden bits that are tried on a file. One that shows more needs a search of its own. */
const MAX_VARIANT_BITS = 8;

/** A key of the game, as far as it is known. */
export interface GameKey {
  code: bigint;
  /** How many of the top bits of its 56 are only a guess. */
  hiddenBits: number;
}

const multiplierOf = (subkey: number): bigint => effectiveKeyCode(1n, subkey);
const lowBits = (value: bigint, hiddenBits: number): bigint => BigInt.asUintN(KEY_BITS - hiddenBits, value);
/** The code 0 is no key, but the 57th bit makes no difference to a table. */
const validCode = (value: bigint): bigint => value || 1n << BigInt(KEY_BITS);

export const tableOf = ({ code }: GameKey, subkey: number): Uint8Array => keyedTable(effectiveKeyCode(code, subkey));

/** How many of a key's top bits make no difference under a subkey. */
export function hiddenBitsOf(subkey: number): number {
  const multiplier = Number(multiplierOf(subkey));
  return 31 - Math.clz32(multiplier & -multiplier);
}

/** The least key that gives some seeds under a subkey. Null if none does, which means that the subkey is wrong. */
export function undoSubkey(seeds: Uint8Array, subkey: number): GameKey | null {
  const product = seeds.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n) + 1n;
  const hiddenBits = hiddenBitsOf(subkey);
  if (BigInt.asUintN(hiddenBits, product) !== 0n) return null;
  const odd = multiplierOf(subkey) >> BigInt(hiddenBits);
  // An odd number is its own inverse in the low 3 bits, and each of Newton's steps doubles the bits that are right.
  let inverse = odd;
  for (let bits = 3; bits < KEY_BITS; bits *= 2) inverse = lowBits(inverse * (2n - odd * inverse), 0);
  return { code: validCode(lowBits((product >> BigInt(hiddenBits)) * inverse, hiddenBits)), hiddenBits };
}

/**
 * The keys that a key may turn out to be under a subkey that shows more of its bits, starting with itself. If they are
 * too many, none is given, because one that is nearly right could then pass for the right one.
 */
export function variantsOf(key: GameKey, subkey: number): GameKey[] {
  const hiddenBits = hiddenBitsOf(subkey);
  if (hiddenBits >= key.hiddenBits) return [key];
  if (key.hiddenBits - hiddenBits > MAX_VARIANT_BITS) return isWhole(key) ? [key] : [];
  return Array.from({ length: 2 ** (key.hiddenBits - hiddenBits) }, (_unused, variant) => ({
    code: validCode(key.code ^ (BigInt(variant) << BigInt(KEY_BITS - key.hiddenBits))),
    hiddenBits,
  }));
}

/** Whether two keys are the same in the bits that both show. */
export const agree = (one: GameKey, other: GameKey): boolean =>
  lowBits(one.code ^ other.code, Math.max(one.hiddenBits, other.hiddenBits)) === 0n;

/** Whether a key can be trusted to open the game's banks whatever their subkeys. */
export const isWhole = ({ code, hiddenBits }: GameKey): boolean =>
  hiddenBits === 0 || code < 1n << BigInt(KEY_BITS - hiddenBits - TELLING_ZEROS);
