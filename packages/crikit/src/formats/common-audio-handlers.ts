import { openAiff, openFlac, openMp3, openOgg } from '@crikit/common-audio';
import type { FormatHandler } from '../format.js';
import { leadingRegion } from './regions.js';

export const handlers = {
  aiff: {
    openAudio: openAiff,
    regions: async (source) => [leadingRegion('aiff', (await import('@crikit/parsers/debug/aiff')).Aiff, source)],
  },
  flac: { openAudio: openFlac },
  mp3: { openAudio: openMp3 },
  ogg: { openAudio: openOgg },
} satisfies Record<string, FormatHandler>;
