export { decodeAix, openAix } from './aix-decoder.js';
export type { AixEncodeOptions } from './aix-encoder.js';
export { encodeAix, writeAix } from './aix-encoder.js';
export type { AixHeader } from './aix-reader.js';
export { openAixLayers, readAixHeader } from './aix-reader.js';
