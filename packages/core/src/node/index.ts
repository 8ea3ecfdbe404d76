export type { WriteFileOptions } from './atomic-file.js';
export { checkWritable, partialPathFor, writeFileAtomically } from './atomic-file.js';
export { writeToDescriptor } from './descriptor-sink.js';
export { fileSource } from './file-source.js';
export { withIoErrors } from './io-errors.js';
