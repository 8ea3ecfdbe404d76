import { type ByteSource, hasSignature, viewOf } from '@crikit/core';
import type { Format } from '../format.js';

const SEARCHED_BYTES = 4096;

/** Other files are @UTF tables too, such as the ACF that every game has. A table too damaged to tell counts as a bank. */
async function isCueBank(head: Uint8Array, source: ByteSource): Promise<boolean> {
  if (!hasSignature(head, '@UTF')) return false;
  const strings =
    head.length >= 16 ? await source.read(8 + viewOf(head).getUint32(12), SEARCHED_BYTES) : new Uint8Array();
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
  load: () => import('./acb-handler.js'),
  isBank: true,
  hasFixedEntries: true,
  hasCompanions: true,
};
