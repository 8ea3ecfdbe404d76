export { createAfs, openAfs, packAfs } from './afs-archive.js';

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
