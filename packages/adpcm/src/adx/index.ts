export type { AdxCodec, AdxPredictor } from './codec.js';
export { adxPredictors, adxSamplesPerBlock, predictAdxSample } from './codec.js';
export { decodeAdxFrames } from './decoder.js';
