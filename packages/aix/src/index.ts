export { decodeAix, openAix } from './aix-decoder.js';
export type { AixEncodeOptions } from './aix-encoder.js';
export { encodeAix, writeAix } from './aix-encoder.js';
export type { AixHeader } from './aix-reader.js';
export { openAixLayers, readAixHeader } from './aix-reader.js';

export type {
  Audio,
  AudioBufferLike,
  AudioInfo,
  ByteInput,
  ByteSink,
  ByteSource,
  ChunkOptions,
  Container,
  Edited,
  Effort,
  Entry,
  ErrorCode,
  ErrorContext,
  Hint,
  Json,
  JsonObject,
  Layout,
  Loop,
  LoopOptions,
  Pcm,
  PcmInput,
  PcmSource,
  ReportOptions,
  Samples,
  Speaker,
  Spool,
  TaskOptions,
  Writer,
} from '@crikit/core';
export { CrikitError } from '@crikit/core';
