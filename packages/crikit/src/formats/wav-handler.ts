import { openWav, writeWav } from '@crikit/wav';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handler: FormatHandler = {
  openAudio: openWav,
  encode: writeWav,
  comparedDetails: { codec: 'codec', bitsPerSample: 'bit depth' },
  regions: async (source) => [
    leadingRegion('riff_wave', (await import('@crikit/parsers/debug/riff_wave')).RiffWave, source),
  ],
};
