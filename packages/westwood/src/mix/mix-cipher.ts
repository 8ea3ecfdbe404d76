import { alignUp, concatBytes, toHex, viewOf } from '@crikit/core';
import { blowfish } from './blowfish.js';

/** Westwood's public RSA key, which every game that reads these archives holds. */
const MODULUS = 0x51bcda086d39fce4565160d651713fa2e8aa54fa6682b04aabdd0e6af8b0c1e6d1fb4f3daa437f15n;
const EXPONENT_SQUARINGS = 16;
const SEALED_BYTES = 40;
export const KEY_SOURCE_BYTES = 2 * SEALED_BYTES;
const KEY_BYTES = 56;
export const CIPHER_BLOCK_BYTES = 8;

/** Raises a little-endian number to the power 65,537, and gives the 39 bytes that it stands for. */
function unseal(sealed: Uint8Array): Uint8Array {
  const base = BigInt(`0x0${toHex(sealed.toReversed())}`) % MODULUS;
  let power = base;
  for (let count = 0; count < EXPONENT_SQUARINGS; count++) power = (power * power) % MODULUS;
  const plain = (power * base) % MODULUS;
  return new Uint8Array(SEALED_BYTES - 1).map((_zero, at) => Number((plain >> BigInt(8 * at)) & 0xffn));
}

/** Both directions of an index's cipher. Each pads with zeros to whole blocks. */
export interface IndexCipher {
  decrypt(bytes: Uint8Array): Uint8Array;
  encrypt(bytes: Uint8Array): Uint8Array;
}

/** The cipher for the 80 bytes that follow an archive's flags. */
export function indexCipher(keySource: Uint8Array): IndexCipher {
  const key = concatBytes([unseal(keySource.subarray(0, SEALED_BYTES)), unseal(keySource.subarray(SEALED_BYTES))]);
  const cipher = blowfish(key.subarray(0, KEY_BYTES));
  const run = (bytes: Uint8Array, isDecrypting: boolean): Uint8Array => {
    const blocks = new Uint8Array(alignUp(bytes.length, CIPHER_BLOCK_BYTES));
    blocks.set(bytes);
    cipher(viewOf(blocks), isDecrypting);
    return blocks;
  };
  return { decrypt: (bytes) => run(bytes, true), encrypt: (bytes) => run(bytes, false) };
}
