// Plumbing that crikit's packages share. It may change in any release.
export { checkAix } from './player-rules.js';
