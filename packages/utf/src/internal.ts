// Plumbing that crikit's packages share. It may change in any release.
export { forColumnsOf } from './known-columns.js';
