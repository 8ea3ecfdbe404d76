export { openCvm } from './cvm.js';
export { openGameCube } from './gamecube.js';
export { openIso } from './image.js';
export type { SheetOptions } from './sheets/open-sheet.js';
export { openSheet } from './sheets/open-sheet.js';
