import { openAcb } from '@crikit/acb';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openContainer: openAcb,
  regions: async (source) => [leadingRegion('cri_acb', (await import('@crikit/parsers/debug/cri_acb')).CriAcb, source)],
};
