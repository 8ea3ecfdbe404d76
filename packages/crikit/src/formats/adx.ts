import { type ByteSource, hasSignature, viewOf } from '@crikit/core';
import * as ADX from '@crikit/parsers/internal/cri_adx';
import type { Format } from '../format.js';

const SFA_AUDIO_OFFSET = 0x120;

/** The header's size counts from the end of that field. */
const audioOffsetOf = (head: Uint8Array): number => ADX.ENCODING_AT + viewOf(head).getUint16(ADX.LEN_HEADER_AT);

/** Whether a file has the header that ADX and AHX share. One bad field does not hide it, so that it can be named. */
export async function hasAdxHeader(head: Uint8Array, source: ByteSource): Promise<boolean> {
  if (head.length < ADX.SAMPLE_RATE_AT || !hasSignature(head, ADX.MAGIC)) return false;
  const isUsual = head[ADX.LEN_BLOCK_AT] === 18 && head[ADX.BITS_PER_SAMPLE_AT] === 4;
  if (isUsual && head[ADX.ENCODING_AT] >= 2 && head[ADX.ENCODING_AT] <= 4) return true;
  const { length } = ADX.COPYRIGHT;
  const copyrightOffset = audioOffsetOf(head) - length;
  return copyrightOffset > 0 && hasSignature(await source.read(copyrightOffset, length), ADX.COPYRIGHT);
}

export const adx: Format = {
  id: 'adx',
  label: 'CRI ADX audio',
  extension: 'adx',
  kind: 'audio',
  can: ['decode', 'encode', 'encrypt', 'recover-key'],
  ciphers: [8, 9],
  settings: ['effort', 'cipher', 'adxVersion', 'adxEncoding', 'cutoff'],
  goesInMovies: true,
  mayBeEncrypted: (head) => head[ADX.CIPHER_AT] !== 0,
  matches: hasAdxHeader,
};

export const sfa: Format = {
  ...adx,
  label: 'CRI ADX audio (SFA)',
  extension: 'sfa',
  matches: (head, source) =>
    head.length >= ADX.ENCODING_AT && audioOffsetOf(head) === SFA_AUDIO_OFFSET && hasAdxHeader(head, source),
};
