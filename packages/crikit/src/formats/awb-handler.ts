import { openAwb } from '@crikit/acb';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openAwb,
  pack: async (plan, sink, options) => (await import('@crikit/acb/internal')).packAwb(plan, sink, options),
  comparedDetails: { subkey: 'subkey' },
  regions: async (source) => [leadingRegion('cri_awb', (await import('@crikit/parsers/debug/cri_awb')).CriAwb, source)],
};
