// A skeleton is all of a movie but its payloads of data: for each of those, the bytes since the one before and its own
// size, each behind four bytes that count it. With the streams it gives the same file again, whatever muxer made it.
import { type ByteSource, checkLimit, concatBytes, CrikitError, toSource, viewOf } from '@crikit/core';
import { repeated } from '@crikit/core/internal';
import { FORMAT, idOf, KINDS } from './chunks.js';
import type { Mask } from './mask/mask.js';
import { maskerOf } from './mask/unmask.js';
import type { Movie } from './movie.js';
import { type Feed, interleave, type Segment } from './mux/interleaved-source.js';

const MAX_BYTES = 256 << 20;

const dataChunksOf = ({ chunks }: Movie): Movie['chunks'] => chunks.filter(({ kind }) => kind === KINDS.data);

export function skeletonOf(movie: Movie): ByteSource {
  const chunks = dataChunksOf(movie);
  const counts = new Uint8Array(8 * movie.gaps.length);
  return toSource(
    concatBytes(
      movie.gaps.flatMap((gap, at) => {
        viewOf(counts).setUint32(8 * at, gap.length);
        viewOf(counts).setUint32(8 * at + 4, chunks.at(at)?.size ?? 0);
        return [counts.subarray(8 * at, 8 * at + 8), gap];
      }),
    ),
  );
}

/** The movie of a skeleton, with zeros for its payloads. */
export async function hollowMovie(skeleton: ByteSource): Promise<ByteSource> {
  checkLimit("the size of the movie's skeleton", skeleton.size, MAX_BYTES, { format: FORMAT });
  const bytes = await skeleton.read(0, skeleton.size);
  const segments: Segment[] = [];
  for (let at = 0; at < bytes.length;) {
    const length = at + 8 <= bytes.length ? viewOf(bytes).getUint32(at) : Infinity;
    if (at + 8 + length > bytes.length)
      throw new CrikitError('malformed', "the movie's skeleton is damaged", {
        format: FORMAT,
        hint: 'Extract the original again.',
      });
    segments.push({ lead: bytes.subarray(at + 8, at + 8 + length), size: 0, padding: viewOf(bytes).getUint32(at + 4) });
    at += 8 + length;
  }
  return interleave(segments);
}

/**
 * A movie with every chunk in its place, and its streams' bytes under a mask or none.
 *
 * @param hadMaskedPadding The streams whose padding was masked, and is therefore made anew.
 */
export function refill(movie: Movie, mask: Mask | null, hadMaskedPadding: ReadonlySet<string>): ByteSource {
  const feeds = new Map<string, Feed>();
  for (const stream of movie.streams)
    feeds.set(idOf(stream), {
      source: stream.source ?? repeated(0, 0),
      mask: maskerOf(mask, stream, 'on'),
      masksPadding: mask?.includesPadding,
    });
  const chunks = dataChunksOf(movie);
  const paddings = chunks.map((chunk) => (hadMaskedPadding.has(idOf(chunk)) ? chunk.padding : 0));
  return interleave(
    movie.gaps.map((gap, at): Segment => {
      const chunk = chunks.at(at);
      return {
        lead: at > 0 ? gap.subarray(paddings[at - 1]) : gap,
        feed: chunk && feeds.get(idOf(chunk)),
        size: chunk?.size ?? 0,
        padding: paddings.at(at) ?? 0,
      };
    }),
  );
}

/** The streams of a mask whose padding it covers. */
export const paddedStreamsOf = (mask: Mask | null): ReadonlySet<string> =>
  mask?.includesPadding ? mask.streams : new Set();
