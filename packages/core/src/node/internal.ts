// Plumbing that crikit's packages share in Node. It may change in any release.
export type { StagedFile } from './atomic-file.js';
export { linkTarget, stageFile, writeInPlace, writeNewFile } from './atomic-file.js';
export { fromDiskPath, readablePath, toDiskPath } from './disk-paths.js';
export type { FileToWrite } from './file-set.js';
export { writeFileSet } from './file-set.js';
export { checkStaysIn, leadsInto, makeFolder } from './folders.js';
export { FileSource, readSmallFile } from './file-source.js';
