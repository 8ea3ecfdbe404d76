// Plumbing that crikit's packages share. It may change in any release.
export { toTrack } from './sfa.js';
