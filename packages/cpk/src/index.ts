export { openCpk } from './cpk-archive.js';
export { packCpk } from './cpk-pack.js';
export type { CrilaylaOptions } from './crilayla/pack.js';
export { packCrilayla } from './crilayla/pack.js';
export { unpackCrilayla } from './crilayla/unpack.js';
