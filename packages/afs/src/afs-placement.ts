import { alignUp, type Piece, type Placeable, placeItems, sliceSource } from '@crikit/core';
import { type AfsModel, indexEnd, POINTER_BYTES, type Range, RECORD_BYTES, SECTOR_BYTES } from './afs-model.js';
import { holdsData, isSummed } from './player-rules.js';

/** Where everything goes in an archive. */
export interface Placement {
  /** The index. */
  ranges: Range[];
  tableOffset: number | null;
  filler: Piece[];
  size: number;
}

const tableBytes = ({ slots, nameTable }: AfsModel): number => (nameTable ? RECORD_BYTES * slots.length : 0);
const endOf = ({ offset, size }: Range): number => offset + size;

/** An empty slot may state a size, which is kept. */
const emptyRange = (was: Range | null): Range => ({ offset: 0, size: was?.offset === 0 ? was.size : 0 });

/** The first offset after the index and the pointer to the names. */
function dataStart(model: AfsModel): number {
  const afterIndex = indexEnd(model.slots.length);
  if (tableBytes(model) === 0) return afterIndex;
  // Readers ignore the size in a pointer, so an entry that had its place may keep it.
  const isPointerCut =
    model.nameTable?.pointer === 'afterIndex' &&
    model.slots.some(
      ({ source, was }) => source && was && was.offset >= afterIndex + 4 && was.offset < afterIndex + POINTER_BYTES,
    );
  return afterIndex + (isPointerCut ? 4 : POINTER_BYTES);
}

/** The table stays where it is, unless it is the last thing in the file and new entries have to go before it. */
function tableItem({ nameTable }: AfsModel, source: Placeable['source'], entries: readonly Placeable[]): Placeable {
  const offset = nameTable?.offset ?? null;
  const isLast = offset !== null && entries.every(({ was }) => !was || was.offset <= offset);
  const moves = offset === null || (isLast && entries.some(({ was }) => !was));
  return { source, was: moves ? null : { offset, size: source.size } };
}

/** For a game with a reader of its own: everything stays where it was for as long as it fits there. */
async function keepPlaces(model: AfsModel, table: Placeable['source']): Promise<Placement> {
  const { slots, alignment } = model;
  const items = slots.map(({ source, was }): Placeable | null => source && { source, was: was?.offset ? was : null });
  const entries = items.filter((item) => item !== null);
  const tables = table.size > 0 ? [tableItem(model, table, entries)] : [];
  const start = dataStart(model);
  const offsets = await placeItems([...entries, ...tables], start, alignment);
  const end = [...offsets].reduce(
    (most, [{ source }, at]) => (source.size > 0 ? Math.max(most, at + source.size) : most),
    start,
  );
  return {
    ranges: items.map((item, slot) =>
      item ? { offset: offsets.get(item) ?? 0, size: item.source.size } : emptyRange(slots[slot].was),
    ),
    tableOffset: offsets.get(tables[0]) ?? null,
    filler: model.filler,
    size: end <= model.size ? model.size : model.size % alignment === 0 ? alignUp(end, alignment) : end,
  };
}

/** Finds the filler in stretches of the old file, moved to their new places. */
function fillerMover(filler: readonly Piece[]): (start: number, end: number, to: number) => Piece[] {
  const sorted = filler.toSorted((a, b) => a.offset - b.offset);
  return (start, end, to) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle].offset + sorted[middle].source.size <= start) low = middle + 1;
      else high = middle;
    }
    const moved: Piece[] = [];
    for (; low < sorted.length && sorted[low].offset < end; low++) {
      const { offset, source } = sorted[low];
      const from = Math.max(start, offset);
      moved.push({ offset: to + from - start, source: sliceSource(source, from - offset, end - from) });
    }
    return moved;
  };
}

/** For CRI's player: each entry starts on the sector after the one before. What lay around the entries moves with them. */
function placeBackToBack(model: AfsModel): Placement {
  const { slots } = model;
  const old = slots.flatMap(({ was }) => (was && holdsData(was) ? was : []));
  const stated =
    slots.at(0)?.was?.offset || old.reduce((least, { offset }) => Math.min(least, offset), old.at(0)?.offset ?? 0);
  const oldStart = stated - (stated % SECTOR_BYTES);
  const oldEnd = old.reduce((most, range) => Math.max(most, alignUp(endOf(range), SECTOR_BYTES)), oldStart);
  const start = Math.max(oldStart, alignUp(dataStart(model), SECTOR_BYTES));
  const move = fillerMover(model.filler);
  const filler = [move(0, oldStart, 0)];

  let end = start;
  const ranges = slots.map(({ source, was }, slot): Range => {
    const range = { offset: source || slot === 0 ? end : 0, size: source?.size ?? 0 };
    // The game is handed the rest of an entry's last sector too.
    if (was && holdsData(was) && was.size === range.size)
      filler.push(move(endOf(was), was.offset + alignUp(was.size, SECTOR_BYTES), endOf(range)));
    end += alignUp(range.size, SECTOR_BYTES);
    return range;
  });

  const [wasAt, length] = [model.nameTable?.offset ?? 0, tableBytes(model)];
  const staysInFront = wasAt >= dataStart(model) && wasAt + length + POINTER_BYTES <= start;
  const tableOffset = length === 0 ? null : staysInFront ? wasAt : end + Math.max(0, wasAt - oldEnd);
  filler.push(move(oldEnd, Infinity, end));
  const size = Math.max(end + Math.max(0, model.size - oldEnd), (tableOffset ?? 0) + length);
  return { ranges, tableOffset, filler: filler.flat(), size: alignUp(size, SECTOR_BYTES) };
}

/** Places the entries and the name table. An archive in which no size has changed comes out as it was. */
export async function place(model: AfsModel, table: Placeable['source']): Promise<Placement> {
  if (!model.isBackToBack) return keepPlaces(model, table);
  const isUnchanged = model.slots.every(
    ({ source, was }) => was && (source ? source.size === was.size && was.offset > 0 : was.offset === 0),
  );
  const kept = isUnchanged && model.size > 0 ? await keepPlaces(model, table) : null;
  return kept && isSummed(kept.ranges) ? kept : placeBackToBack(model);
}
