import { type ByteSource, sliceSource } from '../byte-source.js';
import { alignUp } from '../bytes.js';
import { assemble, type Piece } from './pieces.js';

/** A stretch of a file. One of no size is a place where something is inserted, or whose new offset is wanted. */
export interface Movable {
  readonly offset: number;
  readonly size: number;
  /** What takes its place, if it changes. */
  readonly content?: ByteSource;
}

/** Stretches that share bytes, by their place in the list. Most clusters have one. */
interface Cluster {
  start: number;
  end: number;
  members: number[];
  /** Where the next cluster starts. */
  next: number;
}

/** Yields them in order. An archive has too many to keep. */
function* clustersOf(items: readonly Movable[]): Generator<Cluster> {
  const rank = (at: number): number => 2 * items[at].offset + Number(items[at].size > 0);
  const order = [...items.keys()].sort((a, b) => rank(a) - rank(b));
  for (let first = 0, last = 0; first < order.length; first = last) {
    const { offset: start } = items[order[first]];
    let end = start;
    do end = Math.max(end, items[order[last]].offset + items[order[last]].size);
    while (++last < order.length && items[order[last]].offset < end);
    yield {
      start,
      end,
      members: order.slice(first, last),
      next: last < order.length ? items[order[last]].offset : Infinity,
    };
  }
}

/**
 * A file with some stretches replaced, and each stretch's new offset. What follows a change moves by a multiple of
 * `alignment`, so gaps and unknown bytes are kept. A stretch that shared its bytes and changes gets a place after them.
 */
export function rearrange(
  original: ByteSource,
  items: readonly Movable[],
  alignment: number,
): { source: ByteSource; offsets: number[] } {
  const offsets = new Array<number>(items.length);
  const pieces: Piece[] = [];
  let [shift, copied, written] = [0, 0, 0];
  for (const { start, end, members, next } of clustersOf(items)) {
    for (const member of members) offsets[member] = items[member].offset + shift;
    if (!members.some((member) => items[member].content)) continue;

    const isStillUsed = members.some((member) => !items[member].content && items[member].size > 0);
    const keptEnd = isStillUsed ? end : start;
    pieces.push({ offset: copied + shift, source: sliceSource(original, copied, keptEnd - copied) });
    written = keptEnd + shift;
    for (const member of members) {
      const { content } = items[member];
      if (!content) continue;
      const staysInPlace = written === start + shift && end > start;
      offsets[member] = staysInPlace ? written : alignUp(written, alignment);
      pieces.push({ offset: offsets[member], source: content });
      written = offsets[member] + content.size;
    }
    // The old padding is kept only while it still pads the same length.
    copied = written === end + shift ? end : Math.min(alignUp(end, alignment), next);
    shift = alignUp(written - copied, alignment);
  }

  const rest = sliceSource(original, copied);
  const paddedEnd = original.size % alignment === 0 ? alignUp(written, alignment) : written;
  const size = rest.size > 0 ? original.size + shift : paddedEnd;
  return { source: assemble(size, [...pieces, { offset: copied + shift, source: rest }]), offsets };
}
