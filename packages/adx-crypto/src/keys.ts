import { CrikitError, effectiveKeyCode, isKeyCode } from '@crikit/core';

/** The two ciphers. They differ in how a key is written down and in how many bits of a scale they keep. */
export type AdxCipher = 8 | 9;

/** A key: the 15-bit generator `x(0) = start`, `x(n + 1) = x(n) * multiplier + increment`. */
export interface AdxKey {
  /** The value for the first block. */
  readonly start: number;
  /** What each value is multiplied by. */
  readonly multiplier: number;
  /** What is then added. */
  readonly increment: number;
}

/** A key in any form: `start:mult:add` in hex, a cipher 8 key string, or a 64-bit code in decimal or `0x` hex. */
export type AdxKeyInput = AdxKey | string | bigint;

const TRIPLE = /^(?:0x)?([\da-f]{1,4}):(?:0x)?([\da-f]{1,4}):(?:0x)?([\da-f]{1,4})$/i;

let primes: number[] | undefined;

/** The 1,024 primes from 0x401B on, from which key strings pick all three parts of a key. @internal */
export function keyPrimes(): readonly number[] {
  if (primes) return primes;
  primes = [];
  for (let candidate = 0x401b; primes.length < 1024; candidate += 2) {
    let divisor = 3;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor += 2;
    if (divisor * divisor > candidate) primes.push(candidate);
  }
  return primes;
}

function keyFromString(text: string): AdxKey {
  const table = keyPrimes();
  const bytes = new TextEncoder().encode(text);
  // Flipping the top bit reads the byte as signed and adds 128.
  const derive = (first: number): number =>
    bytes.reduce((part, byte) => table[(part * table[byte ^ 0x80]) % 1024], table[first]);
  return { start: derive(0x100), multiplier: derive(0x200), increment: derive(0x300) };
}

function keyFromCode(code: bigint, subkey: number): AdxKey {
  const bits = BigInt.asUintN(64, effectiveKeyCode(code, subkey) - 1n);
  return {
    start: Number((bits >> 27n) & 0x7fffn),
    multiplier: Number((bits >> 12n) & 0x7ffcn) | 1,
    increment: Number((bits << 1n) & 0x7fffn) | 1,
  };
}

/** The cipher that a key's form suggests: 9 for a number, and otherwise 8. */
export function cipherOfKey(key: AdxKeyInput): AdxCipher {
  return typeof key === 'bigint' || (typeof key === 'string' && isKeyCode(key)) ? 9 : 8;
}

/**
 * Turns a key in any form into its three parts. Under cipher 8, text made of digits is a key string like any other.
 *
 * @param subkey The subkey of the AWB that the file came from. It applies to a code only.
 */
export function parseAdxKey(key: AdxKeyInput, cipher: AdxCipher = cipherOfKey(key), subkey = 0): AdxKey {
  if (typeof key === 'object') return key;
  if (typeof key === 'bigint') return keyFromCode(key, subkey);
  const parts = TRIPLE.exec(key)?.slice(1);
  if (parts) {
    const [start, multiplier, increment] = parts.map((part) => parseInt(part, 16));
    if ((start | multiplier | increment) <= 0x7fff) return { start, multiplier, increment };
    throw new CrikitError('key', `the key ${key} has a part over 7fff`);
  }
  if (key === '') throw new CrikitError('key', 'the key is empty');
  if (cipher === 8) return keyFromString(key);
  if (isKeyCode(key)) return keyFromCode(BigInt(key), subkey);
  throw new CrikitError('key', `"${key}" is the wrong kind of key for cipher 9`, {
    hint: 'Give a 64-bit code in decimal or 0x hex, or start:mult:add in hex.',
  });
}

/** A key as `start:mult:add` in hex. */
export function formatAdxKey({ start, multiplier, increment }: AdxKey): string {
  return [start, multiplier, increment].map((part) => part.toString(16).padStart(4, '0')).join(':');
}
