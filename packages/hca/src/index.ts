export { decodeHca, openHca } from './hca-decoder.js';
export { decryptHca, encryptHca } from './hca-encryption.js';
export type { HcaOptions } from './hca-frames.js';
