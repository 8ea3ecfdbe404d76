export { openAcb } from './acb.js';
export { openAwb } from './awb.js';
export type { AcbOptions } from './stream-banks.js';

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
  ReportOptions,
  TaskOptions,
} from '@crikit/core';
export { CrikitError } from '@crikit/core';
