import { copyBytes } from '@crikit/core';

export const BLOCK_BYTES = 32;
/** A picture's payload is plain up to the first of these, and masked in two ways before and after the second. */
export const [HEAD_START, BODY_START] = [0x40, 0x140];
export const LEAST_MASKED_PICTURE = 0x240;
export const KEY_BYTES = 7;
const AUDIO_FILLER = [0x55, 0x52, 0x55, 0x43];

/** How a movie is masked. */
export interface Mask {
  /** The low 56 bits of the game's key. */
  readonly key: bigint;
  /** The ids of the streams that are masked. */
  readonly streams: ReadonlySet<string>;
  /** Whether a chunk's padding is masked as part of its payload. Muxers differ. */
  readonly includesPadding: boolean;
}

/** Puts a mask on a payload or takes it off, in place. */
export type Masker = (payload: Uint8Array) => void;

/** Fills `m` with the 32 bytes that a key's seven, lowest first, expand to. */
export function expandKey(k: ArrayLike<number>, m: Uint8Array): Uint8Array {
  m[0] = k[0];
  m[1] = k[1];
  m[2] = k[2];
  m[3] = k[3] - 0x34;
  m[4] = k[4] + 0xf9;
  m[5] = k[5] ^ 0x13;
  m[6] = k[6] + 0x61;
  m[7] = ~m[0];
  m[8] = m[1] + m[2];
  m[9] = m[1] - m[7];
  m[10] = ~m[2];
  m[11] = ~m[1];
  m[12] = m[9] + m[11];
  m[13] = m[8] - m[3];
  m[14] = ~m[13];
  m[15] = m[10] - m[11];
  m[16] = m[8] - m[15];
  m[17] = m[7] ^ m[16];
  m[18] = ~m[15];
  m[19] = m[3] ^ 0x10;
  m[20] = m[4] - 0x32;
  m[21] = m[5] + 0xed;
  m[22] = m[6] ^ 0xf3;
  m[23] = m[19] - m[15];
  m[24] = m[7] + m[21];
  m[25] = 0x21 - m[19];
  m[26] = m[20] ^ m[23];
  m[27] = 2 * m[22];
  m[28] = m[23] + 0x44;
  m[29] = m[3] + m[4];
  m[30] = m[5] - m[22];
  m[31] = m[19] ^ m[29];
  return m;
}

export const maskBytesOf = (key: bigint): Uint8Array =>
  expandKey(
    Array.from({ length: KEY_BYTES }, (_byte, at) => Number((key >> BigInt(8 * at)) & 0xffn)),
    new Uint8Array(BLOCK_BYTES),
  );

/** Each block of the head is XORed with the mask and with the plain blocks of the body up to its own number. */
function toggleHead(payload: Uint8Array, mask: Uint8Array): void {
  const running = copyBytes(mask);
  for (let at = HEAD_START; at < BODY_START; at++)
    payload[at] ^= running[at % BLOCK_BYTES] ^= payload[at - HEAD_START + BODY_START];
}

/** Each block of the body is XORed with the mask's complement and with the plain block before it. */
export function pictureMasker(mask: Uint8Array, direction: 'on' | 'off'): Masker {
  const inverse = mask.map((byte) => ~byte);
  return (payload) => {
    const { length } = payload;
    if (length < LEAST_MASKED_PICTURE) return;
    if (direction === 'on') {
      toggleHead(payload, mask);
      for (let at = length - 1; at >= BODY_START + BLOCK_BYTES; at--)
        payload[at] ^= payload[at - BLOCK_BYTES] ^ inverse[at & 31];
    }
    for (let at = BODY_START; at < BODY_START + BLOCK_BYTES; at++) payload[at] ^= inverse[at & 31];
    if (direction === 'on') return;
    for (let at = BODY_START + BLOCK_BYTES; at < length; at++)
      payload[at] ^= payload[at - BLOCK_BYTES] ^ inverse[at & 31];
    toggleHead(payload, mask);
  };
}

/** ADX is masked and unmasked alike. */
export function soundMasker(mask: Uint8Array): Masker {
  const pattern = mask.map((byte, at) => (at % 2 === 0 ? ~byte : AUDIO_FILLER[(at >> 1) % AUDIO_FILLER.length]));
  return (payload) => {
    for (let at = BODY_START; at < payload.length; at++) payload[at] ^= pattern[at & 31];
  };
}
