import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

export const sfd: Format = {
  id: 'sfd',
  label: 'CRI Sofdec movie',
  extension: 'sfd',
  kind: 'container',
  can: ['list', 'edit'],
  // A pack, a leading block of text, or in a file without pack headers a system header or a packet.
  matches: (head) =>
    hasSignature(head, 'Sofdec Stream') ||
    (hasSignature(head, '\0\0\x01') && /^(?:b[abef]|[ce]0)$/.test(head.at(3)?.toString(16) ?? '')),
  isMovie: true,
};
