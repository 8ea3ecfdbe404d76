import { type ByteSource, hasSignature, viewOf } from '@crikit/core';
import type { Format } from '../format.js';

/** More than any that is known, and few enough that other files which start with zeros are ruled out. */
const MAX_ACX_ENTRIES = 0xffff;

async function isTableNamed(names: readonly string[], head: Uint8Array, source: ByteSource): Promise<boolean> {
  if (head.length < 0x18) return false;
  const name = await source.read(8 + viewOf(head).getUint32(0x0c) + viewOf(head).getUint32(0x14), 8);
  return names.some((wanted) => hasSignature(name, `${wanted}\0`));
}

/** An ACX has no signature, so its first entry must follow the index and be a sound. */
function isAcx(head: Uint8Array, source: ByteSource): boolean | Promise<boolean> {
  if (head.length < 16 || !hasSignature(head, '\0\0\0\0')) return false;
  const view = viewOf(head);
  const indexEnd = 8 + 8 * view.getUint32(4);
  if (view.getUint32(4) > MAX_ACX_ENTRIES) return false;
  for (let at = 8; at + 8 <= Math.min(indexEnd, head.length); at += 8) {
    if (view.getUint32(at + 4) === 0) continue;
    if (view.getUint32(at) < indexEnd) return false;
    return source
      .read(view.getUint32(at), 4)
      .then((start) => hasSignature(start, '\x80\0') || hasSignature(start, 'OggS'));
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
  matches: (head, source) => hasSignature(head, '@UTF') && isTableNamed(['TBLCSB'], head, source),
  load: () => import('./csb-handler.js'),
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
  matches: (head, source) => hasSignature(head, '@UTF') && isTableNamed(['AAX', 'HCA', 'AHX'], head, source),
  load: () => import('./aax-handler.js'),
};

export const acx: Format = {
  id: 'acx',
  label: 'CRI ACX sound archive',
  extension: 'acx',
  kind: 'container',
  can: ['list', 'edit'],
  hasFixedEntries: true,
  matches: isAcx,
  load: () => import('./acx-handler.js'),
};
