export { encodeHca, writeHca } from './hca-encoder.js';
export type { HcaQuality } from './hca-presets.js';
export type { HcaEncodeOptions } from './hca-settings.js';
export type { Offload, OffloadedResult, OffloadedWork } from './pieces.js';
export { runOffloadedWork } from './pieces.js';
