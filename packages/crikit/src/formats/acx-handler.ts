import { openAcx } from '@crikit/csb';
import { packAcx } from '@crikit/csb/internal';
import type { FormatHandler } from '../format.js';
import { findOverlaps } from './overlaps.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openAcx,
  pack: packAcx,
  check: ({ opened }) => Promise.resolve(findOverlaps(opened)),
  regions: async (source) => [leadingRegion('cri_acx', (await import('@crikit/parsers/debug/cri_acx')).CriAcx, source)],
};
