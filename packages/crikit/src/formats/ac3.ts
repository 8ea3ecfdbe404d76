import { hasSignature } from '@crikit/core';
import * as AC3 from '@crikit/parsers/internal/ac3_frame_header';
import type { Format } from '../format.js';

const named = {
  id: 'ac3',
  label: 'AC-3 audio',
  extension: 'ac3',
  matches: (head: Uint8Array): boolean =>
    hasSignature(head, AC3.SYNC_WORD) && head[AC3.SAMPLE_RATE_CODE_AT] < 0xc0 && head[AC3.STREAM_VERSION_AT] >> 3 <= 10,
};

export const ac3: Format = {
  ...named,
  kind: 'other',
  can: [],
  hint: { code: 'convert' },
  isMedia: true,
  goesInMovies: true,
  withFfmpeg: { ...named, kind: 'audio', can: ['decode', 'encode'] },
};
