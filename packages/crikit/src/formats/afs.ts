import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

export const afs: Format = {
  id: 'afs',
  label: 'CRI AFS archive',
  extension: 'afs',
  kind: 'container',
  can: ['list', 'edit'],
  matches: (head) => hasSignature(head, 'AFS\0') || hasSignature(head, 'AFS '),
  load: () => import('./afs-handler.js'),
};
