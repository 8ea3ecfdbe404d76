export { openCvm } from './cvm.js';
export { openGameCube } from './gamecube.js';
export { openIso } from './image.js';
export type { SheetOptions } from './sheets/open-sheet.js';
export { openSheet } from './sheets/open-sheet.js';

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
