import { openCsb } from '@crikit/csb';
import { checkCsb } from '@crikit/csb/internal';
import type { FormatHandler } from '../format.js';
import { leadingRegion, soleTable } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openCsb,
  check: ({ source }, options) => checkCsb(source, options),
  regions: async (source) => [leadingRegion('cri_csb', (await import('@crikit/parsers/debug/cri_csb')).CriCsb, source)],
  tables: soleTable,
};
