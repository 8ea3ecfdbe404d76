export { openCpk } from './cpk-archive.js';
export { packCpk } from './cpk-pack.js';
export type { CrilaylaOptions } from './crilayla/pack.js';
export { packCrilayla } from './crilayla/pack.js';
export { unpackCrilayla } from './crilayla/unpack.js';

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
  TaskOptions,
  WritableContainer,
} from '@crikit/core';
export { CrikitError } from '@crikit/core';
