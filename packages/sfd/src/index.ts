export { openSfd } from './sfd-container.js';
export type { SfdMuxOptions, SfdStreams } from './sfd-muxer.js';
export { createSfd, writeSfd } from './sfd-muxer.js';
export { packSfd } from './sfd-settings.js';
export { compareSfd, verifySfd } from './sfd-verifier.js';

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
