export type { AdxCodec, AdxPredictor } from './adx/codec.js';
export { adxPredictors, adxSamplesPerBlock, predictAdxSample } from './adx/codec.js';
export { decodeAdxFrames } from './adx/decoder.js';
export { decodeIma } from './ima/decoder.js';
export type { EncodedIma, ImaEncodeOptions } from './ima/encoder.js';
export { encodeIma } from './ima/encoder.js';
export type { ImaOptions } from './ima/layout.js';
export type { ImaRounding, ImaState } from './ima/tables.js';
export { decodeWestwoodChunk } from './westwood/decoder.js';
export { encodeWestwoodChunk } from './westwood/encoder.js';

export type { Effort, ErrorCode, ErrorContext, Hint } from '@crikit/core';
export { CrikitError } from '@crikit/core';
