export type { Loudness } from './loudness/measure-loudness.js';
export { measureLoudness } from './loudness/measure-loudness.js';
