// Plumbing that crikit's packages share. It may change in any release.
export { checkUsm, compareUsm, tablesOf } from './usm-checks.js';
