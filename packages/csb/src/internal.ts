// Plumbing that crikit's packages share. It may change in any release.
export type { SegmentCodec } from './aax.js';
export { codecOf, readSegments } from './aax.js';
export { packAcx } from './acx.js';
export { checkCsb } from './csb-checks.js';
