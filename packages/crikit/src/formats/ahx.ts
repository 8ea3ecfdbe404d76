import { adx, hasAdxHeader } from './adx.js';
import type { Format } from '../format.js';

export const ahx: Format = {
  id: 'ahx',
  label: 'CRI AHX voice',
  extension: 'ahx',
  kind: 'audio',
  can: ['decode', 'encode', 'encrypt', 'recover-key'],
  ciphers: [8],
  settings: ['cipher', 'bitRate'],
  maxChannels: 1,
  mayBeEncrypted: (head) => adx.mayBeEncrypted?.(head) ?? true,
  matches: (head, source) => (head[4] === 0x10 || head[4] === 0x11) && hasAdxHeader(head, source),
  load: () => import('./ahx-handler.js'),
};
