export type { HcaDecodeOptions } from './hca-decoder.js';
export { decodeHca, openHca } from './hca-decoder.js';
export { decryptHca, encryptHca } from './hca-encryption.js';
export type { HcaOptions } from './hca-frames.js';
export { hcaNeedsKey } from './hca-key-check.js';
export type { HcaSettings } from './hca-settings.js';
export { readHcaSettings } from './hca-settings.js';
export type { HcaKeyFinding, HcaKeySearchOptions, HcaKeySource } from './hca-key-recovery.js';
export { recoverHcaKeys } from './hca-key-recovery.js';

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
