// Plumbing that crikit's packages share. It may change in any release.
export { openAdxChain } from './adx-chain.js';
export type { HeaderShape } from './adx-header-writer.js';
export {
  headerBytes,
  loopingAudioOffset,
  SECTOR_BYTES,
  SFA_AUDIO_OFFSET,
  smallestAudioOffset,
  withHeader,
} from './adx-header-writer.js';
export { checkAdxKey, fittingAdxKey } from './adx-key-recovery.js';
export { checkAdxHeader, MAX_HEADER_BYTES } from './header-rules.js';
export { checkAdx } from './player-rules.js';
export { decodeShortAdx } from './short-adx.js';
