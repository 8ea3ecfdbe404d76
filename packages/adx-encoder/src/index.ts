export { encodeAdx, writeAdx } from './adx-encoder.js';
export type { AdxEncodeOptions } from './adx-settings.js';
export type { Offload, OffloadedResult, OffloadedWork } from './search/channel-split.js';
export { runOffloadedWork } from './search/channel-split.js';
export { toSfa } from './sfa.js';

export type {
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
  Loop,
  PcmInput,
  PcmSource,
  ReportOptions,
  Samples,
  Speaker,
  TaskOptions,
} from '@crikit/core';
export { CrikitError } from '@crikit/core';
