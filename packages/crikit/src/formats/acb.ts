import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

export const acb: Format = {
  id: 'acb',
  label: 'CRI ACB cue bank',
  extension: 'acb',
  kind: 'container',
  matches: (head) => hasSignature(head, '@UTF'),
};
