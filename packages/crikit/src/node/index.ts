// Files and folders on disk as trees. This is the one part of the package that needs Node.
export type { OpenPathOptions } from './disk.js';
export { openPath, openPaths } from './disk.js';
