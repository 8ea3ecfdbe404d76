import { type ByteSource, hasSignature, viewOf } from '@crikit/core';
import type { Format } from '../format.js';

/** There is no signature. Besides a known codec, either the first chunk's marker or the stated size must be right. */
function hasHeaderOf(size: number, head: Uint8Array, source: ByteSource): boolean {
  if (head.length < size || head[size - 2] > 3 || (head[size - 1] !== 1 && head[size - 1] !== 99)) return false;
  return (
    hasSignature(head, '\xaf\xde\0\0', size + 4) ||
    (source.size > size + 8 && viewOf(head).getUint32(2, true) === source.size - size)
  );
}

export const aud: Format = {
  id: 'aud',
  label: 'Westwood AUD audio',
  extension: 'aud',
  kind: 'audio',
  can: ['decode', 'encode'],
  readOptions: ['imaRounding'],
  settings: ['effort', 'audCodec', 'audHeader'],
  matches: (head, source) =>
    hasHeaderOf(12, head, source) || hasHeaderOf(8, head, source) || hasSignature(head, '\xaf\xde\0\0', 16),
  load: () => import('./aud-handler.js'),
};
