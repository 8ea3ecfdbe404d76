import { CrikitError } from './errors.js';
import { keyCodesOf } from './key-spellings.js';

/**
 * The 64-bit code that opens a file, given the game's code and the subkey of the bank that the file is in.
 * @internal
 */
export function effectiveKeyCode(code: string | bigint, subkey = 0): bigint {
  const value = keyCodesOf(code).at(0);
  if (value === undefined) {
    throw new CrikitError('key', `"${code}" is not a key code`, {
      hint: 'Give a number from 1 to 2^64 - 1, in decimal or hex.',
    });
  }
  return subkey === 0 ? value : BigInt.asUintN(64, value * BigInt(((subkey << 16) | ((~subkey & 0xffff) + 2)) >>> 0));
}
