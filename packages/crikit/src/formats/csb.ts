import { type ByteSource, hasSignature, viewOf } from '@crikit/core';
import * as ADX from '@crikit/parsers/internal/cri_adx';
import * as ACX from '@crikit/parsers/internal/cri_acx';
import * as UTF from '@crikit/parsers/internal/cri_utf';
import type { Format } from '../format.js';
import { stringsOffsetOf } from './acb.js';

/** More than any that is known, and few enough that other files which start with zeros are ruled out. */
const MAX_ACX_ENTRIES = 0xffff;

async function isTableNamed(names: readonly string[], head: Uint8Array, source: ByteSource): Promise<boolean> {
  if (head.length < UTF.HEADER_NUM_COLUMNS_AT) return false;
  const name = await source.read(stringsOffsetOf(head) + viewOf(head).getUint32(UTF.HEADER_OFS_NAME_AT), 8);
  return names.some((wanted) => hasSignature(name, `${wanted}\0`));
}

/** An ACX has no signature, so its first entry must follow the index and be a sound. */
function isAcx(head: Uint8Array, source: ByteSource): boolean | Promise<boolean> {
  if (head.length < ACX.ENTRIES_AT + ACX.ENTRY_BYTES || !hasSignature(head, ACX.ARCHIVE_HEADER_ZERO)) return false;
  const view = viewOf(head);
  const count = view.getUint32(ACX.ARCHIVE_HEADER_NUM_ENTRIES_AT);
  if (count > MAX_ACX_ENTRIES) return false;
  const indexEnd = ACX.ENTRIES_AT + ACX.ENTRY_BYTES * count;
  for (let at = ACX.ENTRIES_AT; at + ACX.ENTRY_BYTES <= Math.min(indexEnd, head.length); at += ACX.ENTRY_BYTES) {
    if (view.getUint32(at + ACX.ENTRY_LEN_BODY_AT) === 0) continue;
    const offset = view.getUint32(at + ACX.ENTRY_OFS_BODY_AT);
    if (offset < indexEnd) return false;
    return source.read(offset, 4).then((start) => hasSignature(start, ADX.MAGIC) || hasSignature(start, 'OggS'));
  }
  return false;
}

export const csb: Format = {
  id: 'csb',
  label: 'CRI CSB cue bank',
  extension: 'csb',
  kind: 'container',
  can: ['list', 'edit'],
  hasCompanions: true,
  hasFixedEntries: true,
  matches: (head, source) => hasSignature(head, UTF.HEADER_MAGIC) && isTableNamed(['TBLCSB'], head, source),
};

export const aax: Format = {
  id: 'aax',
  label: 'CRI AAX segmented audio',
  extension: 'aax',
  kind: 'audio',
  can: ['decode', 'encode', 'list', 'recover-key'],
  ciphers: [8, 9],
  settings: ['effort', 'cipher', 'adxVersion', 'adxEncoding', 'cutoff'],
  mayBeEncrypted: () => true,
  matches: (head, source) => hasSignature(head, UTF.HEADER_MAGIC) && isTableNamed(['AAX', 'HCA', 'AHX'], head, source),
};

export const acx: Format = {
  id: 'acx',
  label: 'CRI ACX sound archive',
  extension: 'acx',
  kind: 'container',
  can: ['list', 'edit'],
  hasFixedEntries: true,
  matches: isAcx,
};
