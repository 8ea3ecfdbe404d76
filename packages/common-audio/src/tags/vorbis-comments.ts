import { viewOf } from '@crikit/core';
import type { Tags } from './loop-tags.js';

/** The values that matter are a few numbers. Longer ones are lyrics and pictures. */
const MAX_COMMENT_BYTES = 256;

/** The short comments of FLAC, Vorbis or Opus, as far as they are whole. `bytes` starts at the vendor's name. */
export function readVorbisComments(bytes: Uint8Array): Tags {
  const tags: Tags = new Map();
  const view = viewOf(bytes);
  const decoder = new TextDecoder();
  const numberAt = (at: number): number => (at + 4 <= bytes.length ? view.getUint32(at, true) : Infinity);
  let at = 4 + numberAt(0);
  let count = numberAt(at);
  for (at += 4; count > 0 && at + 4 + numberAt(at) <= bytes.length; count--, at += 4 + numberAt(at)) {
    if (numberAt(at) > MAX_COMMENT_BYTES) continue;
    const [name, value = ''] = decoder.decode(bytes.subarray(at + 4, at + 4 + numberAt(at))).split('=');
    tags.set(name.toUpperCase(), value);
  }
  return tags;
}
