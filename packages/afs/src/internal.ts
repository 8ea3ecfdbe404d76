// Plumbing that crikit's packages share. It may change in any release.
export { checkAfs } from './afs-archive.js';
