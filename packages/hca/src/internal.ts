// Plumbing that crikit's packages share. It may change in any release.
export { Allocator, CODEBOOKS, GAINS, levelsOf, MAX_HEIGHT, scaleOf } from './hca-allocation.js';
export { Channel, rolesOf } from './hca-channel.js';
export { seal } from './hca-checksum.js';
export { encryptingTable, inverseOf, keylessTable } from './hca-cipher.js';
export { setKeylessCipher } from './hca-encryption.js';
export { isPrefetchHead, joinedHca } from './hca-frames.js';
export type { HcaHeader } from './hca-header.js';
export { FORMAT, parseHeader, readHeader, VERSIONS } from './hca-header.js';
export { fittingHcaKey, hasPlainFrames } from './hca-key-check.js';
export type { HcaHelpers, HcaPiece } from './hca-pieces.js';
export { decodeHcaPiece } from './hca-pieces.js';
export { sharedTransformer } from './transform/transformer.js';
export { viewsFrom } from './transform/views.js';
export { BANDS, FRAME_SAMPLES, TRANSFORMS } from './transform/workspace.js';
