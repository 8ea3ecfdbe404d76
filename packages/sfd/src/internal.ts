// Plumbing that crikit's packages share. It may change in any release.
export { checkSfd, compareOpenedSfd } from './sfd-container.js';
export { ac3Facts } from './streams/stream-facts.js';
