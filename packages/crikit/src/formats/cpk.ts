import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

export const cpk: Format = {
  id: 'cpk',
  label: 'CRI CPK archive',
  extension: 'cpk',
  kind: 'container',
  can: ['list', 'edit'],
  hasFolders: true,
  isCompanion: true,
  matches: (head) => hasSignature(head, 'CPK '),
};

export const crilayla: Format = {
  id: 'crilayla',
  label: 'CRILAYLA compressed file',
  extension: 'crilayla',
  kind: 'container',
  can: ['list', 'edit'],
  hasFixedEntries: true,
  matches: (head) => hasSignature(head, 'CRILAYLA'),
};
