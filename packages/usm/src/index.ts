export type { UsmOptions } from './mask/detect.js';
export { openUsm } from './usm-container.js';
export type { UsmCipherOptions } from './usm-encryption.js';
export { decryptUsm, encryptUsm } from './usm-encryption.js';
export type { UsmMuxOptions, UsmStreams } from './usm-muxer.js';
export { writeUsm } from './usm-muxer.js';
export { packUsm } from './usm-pack.js';

export type {
  ByteInput,
  ByteSink,
  ByteSource,
  Container,
  Edited,
  Entry,
  ErrorCode,
  ErrorContext,
  Hint,
  Json,
  JsonObject,
  Layout,
  PackEntry,
  PackPlan,
  ReportOptions,
  SettingsReader,
  Spool,
  TaskOptions,
  WritableContainer,
  Writer,
} from '@crikit/core';
export { CrikitError } from '@crikit/core';
