import { hasSignature } from '@crikit/core';
import type { FormatHandler } from '../format.js';
import { leadingRegion, soleTable } from './regions.js';

export const handler: FormatHandler = {
  // The schema cannot see through a mask.
  regions: async (source) =>
    hasSignature(await source.read(0, 4), '@UTF')
      ? [leadingRegion('cri_utf', (await import('@crikit/parsers/debug/cri_utf')).CriUtf, source)]
      : [],
  tables: soleTable,
};
