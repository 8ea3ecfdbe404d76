// Plumbing that crikit's packages share. It may change in any release.
export { assemble } from './archive/pieces.js';
export { editing } from './archive/replaceable.js';
export type { Breach } from './breaches.js';
export { breachError, reportBreaches } from './breaches.js';
export { copyWithProgress } from './byte-sink.js';
export { wordHint } from './hints.js';
export type { KeyReading } from './key-spellings.js';
export { describeReading, keyCodesOf, keyReadings } from './key-spellings.js';
export { SPEAKERS, speakersOfMask, usualSpeakers } from './speakers.js';
