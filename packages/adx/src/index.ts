export type { AdxOptions } from './adx-checks.js';
export type { AdxAudio } from './adx-decoder.js';
export { decodeAdx, openAdx } from './adx-decoder.js';
export type { AdxHeader, AdxLoop } from './adx-header.js';
export { readAdxHeader } from './adx-header.js';
export type { AdxEncryptOptions } from './adx-encryption.js';
export { decryptAdx, encryptAdx } from './adx-encryption.js';
export { recoverAdxKeyFromPlain, recoverAdxKeys } from './adx-key-recovery.js';

export type {
  Audio,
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
  LoopOptions,
  Pcm,
  PcmSource,
  ReportOptions,
  Speaker,
  TaskOptions,
} from '@crikit/core';
export { CrikitError } from '@crikit/core';
