import { openAcb } from '@crikit/acb';
import type { FormatHandler } from '../format.js';
import { leadingRegion, soleTable } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openAcb,
  check: async ({ source }, options) => (await import('@crikit/acb/internal')).checkAcb(source, options),
  tables: soleTable,
  regions: async (source) => [leadingRegion('cri_acb', (await import('@crikit/parsers/debug/cri_acb')).CriAcb, source)],
};
