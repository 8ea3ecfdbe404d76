import { hasSignature } from '@crikit/core';
import { MAGIC } from '@crikit/parsers/internal/cri_aix';
import type { Format } from '../format.js';

export const aix: Format = {
  id: 'aix',
  label: 'CRI AIX layered audio',
  extension: 'aix',
  kind: 'audio',
  can: ['decode', 'encode', 'list', 'recover-key'],
  ciphers: [8, 9],
  settings: ['keepChannelOrder', 'effort', 'cipher', 'adxVersion', 'adxEncoding', 'cutoff'],
  goesInMovies: true,
  mayBeEncrypted: () => true,
  matches: (head) => hasSignature(head, MAGIC),
};
