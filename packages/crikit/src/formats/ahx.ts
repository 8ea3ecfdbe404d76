import { ENCODING_AT } from '@crikit/parsers/internal/cri_adx';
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
  matches: (head, source) => (head[ENCODING_AT] === 0x10 || head[ENCODING_AT] === 0x11) && hasAdxHeader(head, source),
};
