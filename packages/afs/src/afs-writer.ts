import {
  alignUp,
  type ByteSink,
  type ByteSource,
  checkLimit,
  checkpoint,
  CrikitError,
  latin1,
  LIMITS,
  type Piece,
  type Placeable,
  placeItems,
  type TaskOptions,
  toSource,
  viewOf,
  writePieces,
} from '@crikit/core';
import {
  type AfsModel,
  FORMAT,
  indexEnd,
  NAME_BYTES,
  type NameTable,
  POINTER_BYTES,
  RECORD_BYTES,
  type Slot,
} from './afs-model.js';

const MAX_SIZE = 2 ** 32;

function words(values: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(4 * values.length);
  const view = viewOf(bytes);
  values.forEach((value, at) => view.setUint32(4 * at, value, true));
  return bytes;
}

function nameTableBytes(slots: readonly Slot[], { holdsSizes }: NameTable): ByteSource {
  const bytes = new Uint8Array(RECORD_BYTES * slots.length);
  const view = viewOf(bytes);
  slots.forEach(({ source, record }, slot) => {
    const offset = RECORD_BYTES * slot;
    bytes.set(record.name, offset);
    record.time.forEach((part, at) => view.setUint16(offset + NAME_BYTES + 2 * at, part, true));
    view.setUint32(offset + RECORD_BYTES - 4, holdsSizes ? (source?.size ?? 0) : record.privateField, true);
  });
  return toSource(bytes);
}

/** The table stays where it is, unless it is the last thing in the file and new entries have to go before it. */
function tableItem({ slots }: AfsModel, table: NameTable, entries: readonly Placeable[]): Placeable {
  const source = nameTableBytes(slots, table);
  const { offset } = table;
  const isLast = offset !== null && entries.every(({ was }) => !was || was.offset <= offset);
  const moves = offset === null || (isLast && entries.some(({ was }) => !was));
  return { source, was: moves ? null : { offset, size: source.size } };
}

/** Writes an archive. Everything stays where it was for as long as it fits there. */
export async function writeModel(model: AfsModel, sink: ByteSink, options: TaskOptions): Promise<void> {
  const { slots, nameTable, alignment } = model;
  checkLimit('the number of entries', slots.length, LIMITS.entries, { format: FORMAT });
  const items = slots.map(({ source, was }): Placeable | null => source && { source, was: was?.offset ? was : null });
  const entries = items.filter((item) => item !== null);
  const table = nameTable && slots.length > 0 ? tableItem(model, nameTable, entries) : null;

  const afterIndex = indexEnd(slots.length);
  // Readers ignore the size in a pointer, so an entry that had its place may keep it.
  const isPointerCut =
    nameTable?.pointer === 'afterIndex' &&
    entries.some(({ was }) => was && was.offset >= afterIndex + 4 && was.offset < afterIndex + POINTER_BYTES);
  const start = afterIndex + (table ? (isPointerCut ? 4 : POINTER_BYTES) : 0);
  const offsets = await placeItems(table ? [...entries, table] : entries, start, alignment);
  const offsetOf = (item: Placeable): number => offsets.get(item) ?? 0;

  const pieces: Piece[] = [...offsets].map(([{ source }, offset]) => ({ offset, source }));
  const end = pieces.reduce(
    (most, { offset, source }) => (source.size > 0 ? Math.max(most, offset + source.size) : most),
    start,
  );
  const size = end <= model.size ? model.size : model.size % alignment === 0 ? alignUp(end, alignment) : end;
  if (size > MAX_SIZE || pieces.some(({ offset }) => offset >= MAX_SIZE)) {
    throw new CrikitError('limit', `the archive would take ${size} bytes, and its offsets reach only 4 GiB`, {
      format: FORMAT,
    });
  }

  const index = items.flatMap((item, slot) =>
    item ? [offsetOf(item), item.source.size] : [0, slots[slot].was?.offset ? 0 : (slots[slot].was?.size ?? 0)],
  );
  const header = words([0, slots.length, ...index]);
  header.set([...latin1('AFS'), model.variant]);
  pieces.push({ offset: 0, source: toSource(header) });
  if (nameTable && table) {
    const firstEntry = entries.reduce((lowest, item) => Math.min(lowest, offsetOf(item)), offsetOf(table));
    const isAfterIndex = nameTable.pointer === 'afterIndex';
    const pointer = words([offsetOf(table), nameTable.statedSize ?? table.source.size]);
    const offset = isAfterIndex ? afterIndex : firstEntry - POINTER_BYTES;
    pieces.push({ offset, source: toSource(pointer.subarray(0, firstEntry - offset)) });
  }
  await writePieces(sink, size, pieces, model.filler, (fraction) => checkpoint(options, fraction));
}
