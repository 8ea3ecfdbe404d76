import { openAwb } from '@crikit/acb';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openAwb,
  comparedDetails: { subkey: 'subkey' },
  regions: async (source) => [leadingRegion('cri_awb', (await import('@crikit/parsers/debug/cri_awb')).CriAwb, source)],
};
