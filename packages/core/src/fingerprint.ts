import type { ByteSource } from './byte-source.js';

/**
 * Tells a stream from another of the same size by 64 samples of it. A change that it misses is still written; it only
 * keeps the old time stamps, which so small an edit leaves true.
 */
export async function fingerprintOf(source: ByteSource): Promise<number> {
  let hash = source.size | 0;
  for (let sample = 0; sample < 64; sample++) {
    for (const byte of await source.read(Math.floor((source.size * sample) / 64), 512))
      hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return hash >>> 0;
}
