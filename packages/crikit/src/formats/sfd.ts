import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

export const sfd: Format = {
  id: 'sfd',
  label: 'CRI Sofdec movie',
  extension: 'sfd',
  kind: 'container',
  matches: (head) => hasSignature(head, '\0\0\x01\xba'),
};
