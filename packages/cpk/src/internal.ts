// Plumbing that crikit's packages share. It may change in any release.
export { checkCpk, tablesOf } from './cpk-checks.js';
export { openCrilayla } from './crilayla/loose-file.js';
