import { type ByteSource, hasSignature, viewOf } from '@crikit/core';
import * as AUD from '@crikit/parsers/internal/westwood_aud';
import type { Format } from '../format.js';

const MARKER = '\xaf\xde\0\0';
/** Either header ends with its flags and its codec. The short one has them in place of the decoded size. */
const SHORT_HEADER = AUD.HEADER_LEN_DECODED_AT + 2;
const LONG_HEADER = SHORT_HEADER + 4;

/** There is no signature. Besides a known codec, either the first chunk's marker or the stated size must be right. */
function hasHeaderOf(size: number, head: Uint8Array, source: ByteSource): boolean {
  if (head.length < size || head[size - 2] > 3 || (head[size - 1] !== 1 && head[size - 1] !== 99)) return false;
  return (
    hasSignature(head, MARKER, size + AUD.CHUNK_HEADER_MARKER_AT) ||
    (source.size > size + AUD.CHUNK_HEADER_BYTES &&
      viewOf(head).getUint32(AUD.HEADER_LEN_DATA_AT, true) === source.size - size)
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
    hasHeaderOf(LONG_HEADER, head, source) ||
    hasHeaderOf(SHORT_HEADER, head, source) ||
    hasSignature(head, MARKER, LONG_HEADER + AUD.CHUNK_HEADER_MARKER_AT),
};
