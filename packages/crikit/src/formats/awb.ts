import { hasSignature } from '@crikit/core';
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
  matches: (head) => hasSignature(head, 'AFS2'),
  load: () => import('./awb-handler.js'),
};
