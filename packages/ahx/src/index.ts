export type { AhxAudio } from './ahx-decoder.js';
export { decodeAhx, openAhx } from './ahx-decoder.js';
export type { AhxEncodeOptions } from './ahx-encoder.js';
export { encodeAhx, writeAhx } from './ahx-encoder.js';
export { decryptAhx, encryptAhx } from './ahx-encryption.js';
export type { AhxHeader, AhxOptions } from './ahx-index.js';
export type { AhxKeySearch } from './ahx-key-recovery.js';
export { recoverAhxKeys } from './ahx-key-recovery.js';

export type {
  Audio,
  AudioBufferLike,
  AudioInfo,
  ByteInput,
  ByteSink,
  ByteSource,
  ChunkOptions,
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
