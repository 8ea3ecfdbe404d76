// Plumbing that crikit's packages share. It may change in any release.
export { checkAhx } from './player-rules.js';
export { fittingAhxKey } from './ahx-index.js';
