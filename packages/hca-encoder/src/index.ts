export { encodeHca, writeHca } from './hca-encoder.js';
export type { HcaQuality } from './hca-presets.js';
export type { HcaEncodeOptions } from './hca-settings.js';
export type { Offload, OffloadedResult, OffloadedWork } from './pieces.js';
export { runOffloadedWork } from './pieces.js';

export type {
  AudioBufferLike,
  AudioInfo,
  ByteSink,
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
