export type { AaxOptions, AaxSegment } from './aax.js';
export { createAax, openAax, openAaxSegments } from './aax.js';
export { openAcx } from './acx.js';
export type { CsbOptions } from './csb-streams.js';
export { openCsb } from './csb.js';

export type {
  Audio,
  AudioInfo,
  ByteInput,
  ByteSink,
  ByteSource,
  ChunkOptions,
  Container,
  Edited,
  Entry,
  ErrorCode,
  ErrorContext,
  Hint,
  Json,
  JsonObject,
  Layout,
  Loop,
  PcmSource,
  ReportOptions,
  Speaker,
  TaskOptions,
} from '@crikit/core';
export { CrikitError } from '@crikit/core';
