// Plumbing that crikit's packages share. It may change in any release.
export type { Frame } from './mpeg-scanner.js';
export { VideoScanner } from './mpeg-scanner.js';
