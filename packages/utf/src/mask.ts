import { type ByteInput, type ByteSource } from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';

const FIRST_BYTE = 0x5f;
const MULTIPLIER = 0x15;
/** The multiplier's powers repeat after so many, modulo 256. */
const PERIOD = 64;

/** A masked table without its mask, or a plain one with it. CPK archives may mask theirs. */
export function toggleUtfMask(input: ByteInput): ByteSource {
  const source = checkedSource(input);
  const mask = new Uint8Array(PERIOD).fill(FIRST_BYTE);
  for (let at = 1; at < PERIOD; at++) mask[at] = mask[at - 1] * MULTIPLIER;
  return {
    size: source.size,
    read: async (offset, length) =>
      (await source.read(offset, length)).map((byte, at) => byte ^ mask[(offset + at) % PERIOD]),
  };
}
