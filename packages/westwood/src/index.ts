export type { AudAudio, AudOptions } from './aud/aud-decoder.js';
export { decodeAud, openAud } from './aud/aud-decoder.js';
export type { AudEncodeOptions } from './aud/aud-encoder.js';
export { encodeAud, writeAud } from './aud/aud-encoder.js';
export type { AudHeader } from './aud/aud-reader.js';
export { mixIdsOf, openMix, packMix } from './mix/mix-archive.js';
export { isMix } from './mix/mix-signature.js';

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
  PackEntry,
  PackPlan,
  Pcm,
  PcmInput,
  PcmSource,
  ReportOptions,
  Samples,
  SettingsReader,
  Speaker,
  Spool,
  TaskOptions,
  WritableContainer,
  Writer,
} from '@crikit/core';
export { CrikitError } from '@crikit/core';
