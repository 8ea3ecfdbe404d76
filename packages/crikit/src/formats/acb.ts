import { type ByteSource, hasSignature, viewOf } from '@crikit/core';
import * as UTF from '@crikit/parsers/internal/cri_utf';
import type { Format } from '../format.js';

const SEARCHED_BYTES = 4096;

/** Where a table's strings are. Its offsets count from the end of its size. */
export const stringsOffsetOf = (head: Uint8Array): number =>
  UTF.HEADER_ENCODING_AT + viewOf(head).getUint32(UTF.HEADER_OFS_STRINGS_AT);

/** Other files are @UTF tables too, such as the ACF that every game has. A table too damaged to tell counts as a bank. */
async function isCueBank(head: Uint8Array, source: ByteSource): Promise<boolean> {
  if (!hasSignature(head, UTF.HEADER_MAGIC)) return false;
  const strings =
    head.length >= UTF.HEADER_OFS_DATA_AT ? await source.read(stringsOffsetOf(head), SEARCHED_BYTES) : new Uint8Array();
  const startsWithName = /^[\x20-\x7e]+\0/.test(String.fromCharCode(...strings.subarray(0, 64)));
  return !startsWithName || strings.some((_byte, at) => hasSignature(strings, '\0CueTable\0', at));
}

export const acb: Format = {
  id: 'acb',
  label: 'CRI ACB cue bank',
  extension: 'acb',
  kind: 'container',
  can: ['list', 'edit'],
  matches: isCueBank,
  isBank: true,
  hasFixedEntries: true,
  hasCompanions: true,
};
