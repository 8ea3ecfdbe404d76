// Plumbing that crikit's packages share. It may change in any release.
export { checkDisc, movedFiles } from './disc-container.js';
export { descriptorOffsetOf, isCueSheet, isGdiSheet, isRawSector } from './signatures.js';
export { sealSector } from './sectors/raw-sector.js';
