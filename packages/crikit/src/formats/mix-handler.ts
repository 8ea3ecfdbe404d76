import { openMix, packMix } from '@crikit/westwood';
import type { FormatHandler } from '../format.js';
import { findOverlaps } from './overlaps.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openMix,
  pack: packMix,
  check: ({ opened }) => Promise.resolve(findOverlaps(opened)),
  comparedDetails: { header: 'header', encrypted: 'encryption flag', checksum: 'checksum flag' },
  regions: async (source) => [
    leadingRegion('westwood_mix', (await import('@crikit/parsers/debug/westwood_mix')).WestwoodMix, source),
  ],
};
