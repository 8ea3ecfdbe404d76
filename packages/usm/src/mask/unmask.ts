import { type ByteSource, copyBytes } from '@crikit/core';
import { partAt } from '@crikit/core/internal';
import { idOf, isPictures, type StreamName } from '../chunks.js';
import type { Movie, Stream } from '../movie.js';
import { LEAST_MASKED_PICTURE, type Mask, maskBytesOf, type Masker, pictureMasker, soundMasker } from './mask.js';

/** What masks or unmasks a stream's payloads, if the mask covers it. */
export function maskerOf(mask: Mask | null, stream: StreamName, direction: 'on' | 'off'): Masker | undefined {
  if (!mask?.streams.has(idOf(stream))) return undefined;
  return isPictures(stream) ? pictureMasker(maskBytesOf(mask.key), direction) : soundMasker(maskBytesOf(mask.key));
}

function unmasked(file: ByteSource, { stored, chunks }: Stream, unmask: Masker, includesPadding: boolean): ByteSource {
  const starts = [0];
  for (const { size } of chunks) starts.push(starts[starts.length - 1] + size);
  return {
    size: stored.size,
    async read(offset, wanted) {
      const end = Math.min(stored.size, offset + wanted);
      if (offset >= end) return new Uint8Array();
      const [first, last] = [partAt(starts, offset), partAt(starts, end - 1)];
      const length = starts[last + 1] - starts[first];
      const bytes = await stored.read(starts[first], length, new Uint8Array(length));
      for (let at = first; at <= last; at++) {
        const { size, padding } = chunks[at];
        const payload = bytes.subarray(starts[at] - starts[first], starts[at + 1] - starts[first]);
        // Masked padding matters only where it makes a picture large enough to be masked.
        const needsPadding = includesPadding && size < LEAST_MASKED_PICTURE;
        const whole = needsPadding ? copyBytes(await file.read(chunks[at].offset, size + padding)) : payload;
        unmask(whole);
        if (needsPadding) payload.set(whole.subarray(0, size));
      }
      return bytes.subarray(offset - starts[first], end - starts[first]);
    },
  };
}

/** A movie that is known to have a mask, or none. A masked stream has no bytes unless the key is known. */
export function withMask(movie: Movie, mask: Movie['mask']): Movie {
  const streams = movie.streams.map((stream): Stream => {
    if (!mask?.streams.has(idOf(stream))) return stream;
    const unmask = 'key' in mask && maskerOf(mask, stream, 'off');
    return { ...stream, source: unmask ? unmasked(movie.source, stream, unmask, mask.includesPadding) : undefined };
  });
  return { ...movie, streams, mask };
}

/** A movie's mask, for writing it again. Throws if its key is not known. */
export function knownMask({ mask }: Movie): Mask | null {
  if (mask && 'error' in mask) throw mask.error;
  return mask;
}
