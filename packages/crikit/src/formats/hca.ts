import { hasSignature } from '@crikit/core';
import type { Format } from '../format.js';

export const hca: Format = {
  id: 'hca',
  label: 'CRI HCA audio',
  extension: 'hca',
  kind: 'audio',
  can: ['decode', 'encode', 'encrypt', 'recover-key'],
  ciphers: [0, 1, 56],
  settings: ['effort', 'cipher', 'quality', 'hcaVersion'],
  readOptions: ['applyVolume'],
  mayBeEncrypted: () => true,
  matches: (head) =>
    hasSignature(
      head.subarray(0, 4).map((byte) => byte & 0x7f),
      'HCA\0',
    ),
};
