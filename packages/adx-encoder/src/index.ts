export { encodeAdx, writeAdx } from './adx-encoder.js';
export type { AdxEncodeOptions } from './adx-settings.js';
export { toSfa } from './sfa.js';
