// Plumbing that crikit's packages share. It may change in any release.
export { mayBeMix } from './mix/mix-signature.js';
