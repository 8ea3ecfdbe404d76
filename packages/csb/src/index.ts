export type { AaxOptions, AaxSegment } from './aax.js';
export { createAax, openAax, openAaxSegments } from './aax.js';
export { openAcx } from './acx.js';
export type { CsbOptions } from './csb-streams.js';
export { openCsb } from './csb.js';
