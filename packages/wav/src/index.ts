export type { ImaWavOptions } from './ima-wav-writer.js';
export { encodeImaWav, writeImaWav } from './ima-wav-writer.js';
export type { WavOptions } from './wav-decoder.js';
export { decodeWav, openWav } from './wav-decoder.js';
export { encodeWav, writeWav } from './wav-writer.js';
