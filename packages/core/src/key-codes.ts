import { CrikitError } from './errors.js';

/** Whether text is a key code: a number in decimal or `0x` hex. @internal */
export function isKeyCode(text: string): boolean {
  return /^(?:\d+|0x[\da-f]+)$/i.test(text);
}

/**
 * The 64-bit code that opens a file, given the game's code and the subkey of the bank that the file is in.
 * @internal
 */
export function effectiveKeyCode(code: string | bigint, subkey = 0): bigint {
  const value = typeof code === 'bigint' || isKeyCode(code) ? BigInt(code) : 0n;
  if (value < 1n || value >= 1n << 64n) {
    throw new CrikitError('key', `"${code}" is not a key code`, {
      hint: 'Give a number from 1 to 2^64 - 1, in decimal or 0x hex.',
    });
  }
  return subkey === 0 ? value : BigInt.asUintN(64, value * BigInt(((subkey << 16) | ((~subkey & 0xffff) + 2)) >>> 0));
}
