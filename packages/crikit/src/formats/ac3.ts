import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

const named = {
  id: 'ac3',
  label: 'AC-3 audio',
  extension: 'ac3',
  matches: (head: Uint8Array): boolean => hasSignature(head, '\x0b\x77') && head[4] < 0xc0 && head[5] >> 3 <= 10,
};

export const ac3: Format = {
  ...named,
  kind: 'other',
  can: [],
  hint: { code: 'convert' },
  isMedia: true,
  goesInMovies: true,
  withFfmpeg: { ...named, kind: 'audio', can: ['decode', 'encode'], load: () => import('./ac3-handler.js') },
};
