export type { UtfInput } from './cells.js';
export type { UtfColumn, UtfType, UtfValue } from './columns.js';
export type { UtfShape } from './create.js';
export { createUtf } from './create.js';
export { toggleUtfMask } from './mask.js';
export type { UtfData, UtfRow } from './row.js';
export type { UtfOptions, UtfTable } from './table.js';
export { isUtf, readUtf } from './table.js';
export type { UtfRowSource, UtfValues } from './writer.js';
export { editUtf, writeUtf } from './writer.js';

export type { ByteInput, ByteSource, ErrorCode, ErrorContext, Hint } from '@crikit/core';
export { CrikitError } from '@crikit/core';
