export type { AdxCodec } from './codec.js';
export { adxSamplesPerBlock } from './codec.js';
export { decodeAdxFrames } from './decoder.js';
