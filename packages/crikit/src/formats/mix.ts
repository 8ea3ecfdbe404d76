import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

export const mix: Format = {
  id: 'mix',
  label: 'Westwood MIX archive',
  extension: 'mix',
  kind: 'container',
  matches: (head) => hasSignature(head, '\0\0\x03\0'),
};
