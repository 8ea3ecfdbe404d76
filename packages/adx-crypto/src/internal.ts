// Plumbing that crikit's packages share. It may change in any release.
export { adxKeyReadings, describeAdxKey } from './keys.js';
export { likelierNeighbour } from './recovery/ranking.js';
