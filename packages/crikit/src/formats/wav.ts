import { hasSignature } from '@crikit/core';
import { CHUNKS_AT } from '@crikit/parsers/internal/riff_wave';
import type { Format } from '../format.js';

export const wav: Format = {
  id: 'wav',
  label: 'WAV audio',
  extension: 'wav',
  kind: 'audio',
  can: ['decode', 'encode'],
  settings: ['effort', 'blockSize'],
  isSource: true,
  readOptions: ['imaRounding'],
  matches: (head) =>
    ['RIFF', 'RIFX', 'RF64', 'BW64'].some((tag) => hasSignature(head, tag)) &&
    hasSignature(head, 'WAVE', CHUNKS_AT - 'WAVE'.length),
};
