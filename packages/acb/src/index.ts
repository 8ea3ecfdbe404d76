export { openAcb } from './acb.js';
export { openAwb } from './awb.js';
export type { AcbOptions } from './stream-banks.js';
