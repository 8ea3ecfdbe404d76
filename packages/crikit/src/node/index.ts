// Files and folders on disk as trees. This is the one part of the package that needs Node.
export type { OpenPathOptions } from './disk.js';
export { openPath, openPaths } from './disk.js';
export type { FolderFile } from './folders.js';
export { readFolder, writeFolder } from './folders.js';
export type { WriteFileOptions } from '@crikit/core/node';
export { fileSource, writeFileAtomically } from '@crikit/core/node';
