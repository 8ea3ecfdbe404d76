export { openAiff } from './aiff/open-aiff.js';
export { openFlac } from './flac/open-flac.js';
export { openMp3 } from './mp3/open-mp3.js';
export { openOgg } from './ogg/open-ogg.js';

export type {
  Audio,
  AudioInfo,
  ByteInput,
  ByteSource,
  ChunkOptions,
  ErrorCode,
  ErrorContext,
  Hint,
  Json,
  JsonObject,
  Loop,
  PcmSource,
  ReportOptions,
  Speaker,
} from '@crikit/core';
export { CrikitError } from '@crikit/core';
