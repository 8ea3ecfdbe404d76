import { openAdx } from '@crikit/adx';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openAudio: openAdx,
  regions: async (source) => [leadingRegion('cri_adx', (await import('@crikit/parsers/debug/cri_adx')).CriAdx, source)],
};
