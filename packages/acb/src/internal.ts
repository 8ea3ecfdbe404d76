// Plumbing that crikit's packages share. It may change in any release.
export { packAwb } from './editing/new-awb.js';
export { checkAcb } from './editing/staleness.js';
export { md5Of } from './marks.js';
