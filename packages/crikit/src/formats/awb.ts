import { hasSignature } from '@crikit/core';
import { HEADER_MAGIC } from '@crikit/parsers/internal/cri_awb';
import type { Format } from '../format.js';

export const awb: Format = {
  id: 'awb',
  label: 'CRI AWB wave bank',
  extension: 'awb',
  kind: 'container',
  can: ['list', 'edit'],
  isBank: true,
  hasFixedEntries: true,
  isCompanion: true,
  matches: (head) => hasSignature(head, HEADER_MAGIC),
};
