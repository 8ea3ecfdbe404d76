import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

export const aud: Format = {
  id: 'aud',
  label: 'Westwood AUD audio',
  extension: 'aud',
  kind: 'audio',
  matches: (head) => [12, 16].some((offset) => hasSignature(head, '\xaf\xde\0\0', offset)),
};
