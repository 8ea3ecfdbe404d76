export type { ImaWavOptions } from './ima-wav-writer.js';
export { encodeImaWav, writeImaWav } from './ima-wav-writer.js';
export type { WavOptions } from './wav-decoder.js';
export { decodeWav, openWav } from './wav-decoder.js';
export { encodeWav, writeWav } from './wav-writer.js';

export type {
  Audio,
  AudioBufferLike,
  AudioInfo,
  ByteInput,
  ByteSink,
  ByteSource,
  ChunkOptions,
  Effort,
  ErrorCode,
  ErrorContext,
  Hint,
  Json,
  JsonObject,
  Loop,
  Pcm,
  PcmInput,
  PcmSource,
  ReportOptions,
  Samples,
  Speaker,
  TaskOptions,
} from '@crikit/core';
export { CrikitError } from '@crikit/core';
