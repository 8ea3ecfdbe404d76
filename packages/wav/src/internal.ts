// Plumbing that the reader of AIFF shares. It may change in any release.
export { checkStatedLoop } from './stated-loop.js';
export type { CheckedLoop } from './stated-loop.js';
export type { SampleReader } from './stored-samples.js';
export { readerFor, readStoredSamples } from './stored-samples.js';
export { pcmHeader } from './wav-writer.js';
