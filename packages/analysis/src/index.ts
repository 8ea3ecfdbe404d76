export type { FoundLoop } from './loop/find-loop.js';
export { findLoop } from './loop/find-loop.js';
export type { Loudness } from './loudness/measure-loudness.js';
export { measureLoudness } from './loudness/measure-loudness.js';

export type {
  AudioBufferLike,
  AudioInfo,
  ChunkOptions,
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
