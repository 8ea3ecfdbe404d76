export { openSfd } from './sfd-container.js';
export type { SfdMuxOptions, SfdStreams } from './sfd-muxer.js';
export { createSfd, writeSfd } from './sfd-muxer.js';
export { packSfd } from './sfd-settings.js';
export { compareSfd, verifySfd } from './sfd-verifier.js';
