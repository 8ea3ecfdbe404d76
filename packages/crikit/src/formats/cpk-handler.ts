import { openCpk, packCpk } from '@crikit/cpk';
import { checkCpk, tablesOf } from '@crikit/cpk/internal';
import type { FormatHandler } from '../format.js';
import { findOverlaps } from './overlaps.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openCpk,
  pack: packCpk,
  check: async ({ source, opened }) => [...(await checkCpk(source)), ...findOverlaps(opened)],
  comparedDetails: { names: 'list of names', ids: 'list of ids', groups: 'group count', alignment: 'alignment' },
  regions: async (source) => [leadingRegion('cri_cpk', (await import('@crikit/parsers/debug/cri_cpk')).CriCpk, source)],
  tables: tablesOf,
};
