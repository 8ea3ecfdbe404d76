// Plumbing that crikit's packages share in Node. It may change in any release.
export type { StagedFile } from './atomic-file.js';
export { linkTarget, stageFile, writeInPlace } from './atomic-file.js';
export { fromDiskPath, readablePath, toDiskPath } from './disk-paths.js';
