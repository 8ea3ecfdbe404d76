export type { UsmOptions } from './mask/detect.js';
export { openUsm } from './usm-container.js';
export type { UsmCipherOptions } from './usm-encryption.js';
export { decryptUsm, encryptUsm } from './usm-encryption.js';
export type { UsmMuxOptions, UsmStreams } from './usm-muxer.js';
export { writeUsm } from './usm-muxer.js';
export { packUsm } from './usm-pack.js';
