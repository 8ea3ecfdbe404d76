import { hasAdxHeader } from './adx.js';
import type { Format } from '../format.js';

export const ahx: Format = {
  id: 'ahx',
  label: 'CRI AHX voice',
  extension: 'ahx',
  kind: 'audio',
  matches: (head, source) => (head[4] === 0x10 || head[4] === 0x11) && hasAdxHeader(head, source),
  load: () => import('./ahx-handler.js'),
};
