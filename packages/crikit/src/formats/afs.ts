import { hasSignature } from '@crikit/core';
import { HEADER_MAGIC, HEADER_VARIANT_AT } from '@crikit/parsers/internal/cri_afs';
import type { Format } from '../format.js';

export const afs: Format = {
  id: 'afs',
  label: 'CRI AFS archive',
  extension: 'afs',
  kind: 'container',
  can: ['list', 'edit'],
  matches: (head) => hasSignature(head, HEADER_MAGIC) && [0, 0x20].includes(head[HEADER_VARIANT_AT]),
};
