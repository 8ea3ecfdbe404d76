import { type ByteSource, sameBytes, sliceSource } from '../byte-source.js';
import { alignUp } from '../bytes.js';

/** Something that needs a place in an archive. @internal */
export interface Placeable {
  /** Its bytes now. */
  readonly source: ByteSource;
  /** Where it was and how large, or null if it is new. */
  readonly was: { readonly offset: number; readonly size: number } | null;
}

interface Placed extends Placeable {
  readonly offset: number;
}

/** Entries may share bytes. They go on doing so for as long as those bytes are the same in both. */
async function sharedOffset({ source, was }: Placeable, host: Placed | undefined): Promise<number | undefined> {
  if (!was || !host?.was || was.offset >= host.was.offset + host.was.size) return undefined;
  const inside = was.offset - host.was.offset;
  const shared = Math.min(source.size, host.source.size - inside);
  const isSame =
    shared >= 0 && (await sameBytes(sliceSource(source, 0, shared), sliceSource(host.source, inside, shared)));
  return isSame ? host.offset + inside : undefined;
}

/**
 * Gives each item an offset. They keep their order, and each stays where it was unless the one before it has grown into
 * that place. New ones follow, in the order given.
 *
 * @param start The first offset that is free.
 * @internal
 */
export async function placeItems<Item extends Placeable>(
  items: readonly Item[],
  start: number,
  alignment: number,
): Promise<Map<Item, number>> {
  const place = ({ was }: Placeable): number => (was ? 2 * was.offset + Number(was.size > 0) : Number.MAX_SAFE_INTEGER);
  const offsets = new Map<Item, number>();
  let furthest: Placed | undefined;
  for (const item of [...items].sort((a, b) => place(a) - place(b))) {
    const free = furthest ? furthest.offset + furthest.source.size : start;
    const wanted = item.was && item.was.offset >= free ? item.was.offset : await sharedOffset(item, furthest);
    const offset = wanted ?? alignUp(free, alignment);
    offsets.set(item, offset);
    if (item.source.size > 0 && offset + item.source.size > free) furthest = { ...item, offset };
  }
  return offsets;
}
