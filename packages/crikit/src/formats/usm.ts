import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

export const usm: Format = {
  id: 'usm',
  label: 'CRI USM (Sofdec2) movie',
  extension: 'usm',
  kind: 'container',
  can: ['list', 'edit', 'encrypt', 'recover-key'],
  ciphers: [],
  matches: (head) => hasSignature(head, 'CRID'),
  isMovie: true,
};
