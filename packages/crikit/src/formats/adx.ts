import { type ByteSource, hasSignature, viewOf } from '@crikit/core';
import type { Format } from '../format.js';

const CIPHER_OFFSET = 0x13;

/** Whether a file has the header that ADX and AHX share. One bad field does not hide it, so that it can be named. */
export async function hasAdxHeader(head: Uint8Array, source: ByteSource): Promise<boolean> {
  if (head.length < 8 || head[0] !== 0x80 || head[1] !== 0) return false;
  if (head[4] >= 2 && head[4] <= 4 && head[5] === 18 && head[6] === 4) return true;
  const copyrightOffset = viewOf(head).getUint16(2) - 2;
  return copyrightOffset > 0 && hasSignature(await source.read(copyrightOffset, 6), '(c)CRI');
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
  mayBeEncrypted: (head) => head[CIPHER_OFFSET] !== 0,
  matches: hasAdxHeader,
  load: () => import('./adx-handler.js'),
};

export const sfa: Format = {
  ...adx,
  label: 'CRI ADX audio (SFA)',
  extension: 'sfa',
  matches: (head, source) => hasSignature(head, '\x80\x00\x01\x1c') && hasAdxHeader(head, source),
};
