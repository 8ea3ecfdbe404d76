import { CrikitError, effectiveKeyCode } from '@crikit/core';
import { A_KEY, checkArgument, describeReading, type KeyReading, keyReadings, oneOf } from '@crikit/core/internal';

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

/** A key in any form: `start:mult:add` in hex, a cipher 8 key string, or a 64-bit code in decimal or hex. */
export type AdxKeyInput = AdxKey | string | bigint;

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

/** The cipher that a key's form suggests: 9 for a code, and otherwise 8. */
export function cipherOfKey(key: AdxKeyInput): AdxCipher {
  return typeof key === 'bigint' || (typeof key === 'string' && keyReadings(key).at(0)?.kind === 'code') ? 9 : 8;
}

function keyOfReading(reading: KeyReading, subkey: number): AdxKey {
  if (reading.kind === 'string') return keyFromString(reading.text);
  if (reading.kind === 'code') return keyFromCode(reading.code, subkey);
  const [start, multiplier, increment] = reading.parts;
  if ((start | multiplier | increment) <= 0x7fff) return { start, multiplier, increment };
  throw new CrikitError('key', `the key ${formatAdxKey({ start, multiplier, increment })} has a part over 7fff`);
}

/** The plainest reading that suits a cipher: cipher 8 has no codes, and cipher 9 no strings. */
function readingFor(text: string, cipher: AdxCipher): KeyReading {
  const readings = keyReadings(text);
  const reading = readings.find(({ kind }) => kind !== (cipher === 8 ? 'code' : 'string'));
  if (reading) return reading;
  if (readings.length === 0) throw new CrikitError('key', 'the key is empty');
  throw new CrikitError('key', `"${text}" is the wrong kind of key for cipher 9`, {
    hint: 'Give a 64-bit code in decimal or hex, or start:mult:add in hex.',
  });
}

/**
 * Turns a key in any form into its three parts. Under cipher 8, text that looks like a code is a key string like any
 * other.
 *
 * @param subkey The subkey of the AWB that the file came from. It applies to a code only.
 */
export function parseAdxKey(key: AdxKeyInput, cipher: AdxCipher = cipherOfKey(key), subkey = 0): AdxKey {
  checkArgument('key', key, A_KEY);
  checkArgument('cipher', cipher, oneOf(8, 9));
  if (typeof key === 'object') return key;
  return typeof key === 'bigint' ? keyFromCode(key, subkey) : keyOfReading(readingFor(key, cipher), subkey);
}

/** How {@link parseAdxKey} reads a key, for a writer to tell the user. */
export function describeAdxKey(key: AdxKeyInput, cipher: AdxCipher, subkey = 0): string {
  const parts = formatAdxKey(parseAdxKey(key, cipher, subkey));
  const reading = typeof key === 'string' ? readingFor(key, cipher) : null;
  const origin = reading && reading.kind !== 'triple' ? `${describeReading(reading)}, which gives ` : '';
  return `the key is read as ${origin}${parts}, under cipher ${cipher}`;
}

/** Every key that some text may stand for, to be tried on a file. That of {@link parseAdxKey} is first. */
export function adxKeyReadings(key: AdxKeyInput, cipher: AdxCipher, subkey = 0): AdxKey[] {
  if (typeof key !== 'string') return [parseAdxKey(key, cipher, subkey)];
  const keys = new Map<string, AdxKey>();
  let failure: unknown;
  const readings = keyReadings(key).filter(({ kind }) => cipher === 8 || kind !== 'string');
  for (const reading of [readingFor(key, cipher), ...readings]) {
    try {
      const parts = keyOfReading(reading, subkey);
      keys.set(formatAdxKey(parts), parts);
    } catch (error) {
      failure ??= error;
    }
  }
  if (keys.size === 0) throw failure;
  return [...keys.values()];
}

/** A key as `start:mult:add` in hex. */
export function formatAdxKey({ start, multiplier, increment }: AdxKey): string {
  return [start, multiplier, increment].map((part) => part.toString(16).padStart(4, '0')).join(':');
}
