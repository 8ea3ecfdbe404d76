import { alignUp, concatBytes, toHex } from '@crikit/core';

/** Westwood's public RSA key, which every game that reads these archives holds. */
const MODULUS = 0x51bcda086d39fce4565160d651713fa2e8aa54fa6682b04aabdd0e6af8b0c1e6d1fb4f3daa437f15n;
const EXPONENT_SQUARINGS = 16;
const SEALED_BYTES = 40;
const KEY_BYTES = 56;
export const CIPHER_BLOCK_BYTES = 8;

/** Raises a little-endian number to the power 65,537, and gives the 39 bytes that it stands for. */
function unseal(sealed: Uint8Array): Uint8Array {
  const base = BigInt(`0x${toHex(sealed.toReversed())}`) % MODULUS;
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
export async function indexCipher(keySource: Uint8Array): Promise<IndexCipher> {
  const { Blowfish } = await import('egoroof-blowfish');
  const key = concatBytes([unseal(keySource.subarray(0, SEALED_BYTES)), unseal(keySource.subarray(SEALED_BYTES))]);
  const blowfish = new Blowfish(key.subarray(0, KEY_BYTES), Blowfish.MODE.ECB, Blowfish.PADDING.NULL);
  const padded = (bytes: Uint8Array, length: number): Uint8Array => {
    const whole = new Uint8Array(alignUp(length, CIPHER_BLOCK_BYTES));
    whole.set(bytes.subarray(0, whole.length));
    return whole;
  };
  // The library takes trailing zeros for padding and removes them.
  return {
    decrypt: (bytes) => padded(blowfish.decode(padded(bytes, bytes.length), Blowfish.TYPE.UINT8_ARRAY), bytes.length),
    encrypt: (bytes) => padded(blowfish.encode(padded(bytes, bytes.length)), bytes.length),
  };
}
