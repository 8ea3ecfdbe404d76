import {
  type ByteSource,
  checkLimit,
  CrikitError,
  findGaps,
  LIMITS,
  readWithSchema,
  type ReportOptions,
  sliceSource,
  viewOf,
} from '@crikit/core';
import { CriAfs } from '@crikit/parsers/cri_afs';
import {
  type AfsModel,
  blankRecord,
  FORMAT,
  indexEnd,
  isCutOffTable,
  type NameRecord,
  type NameTable,
  POINTER_BYTES,
  type Range,
  RECORD_BYTES,
  SECTOR_BYTES,
} from './afs-model.js';
import { isSummed } from './player-rules.js';

export async function readIndex(source: ByteSource): Promise<{ variant: number; ranges: Range[] }> {
  const head = await source.read(0, 8);
  // The schema bounds the count too, but the file's size gives the better explanation.
  const count = head.length === 8 ? viewOf(head).getUint32(4, true) : 0;
  if (count > 0 && indexEnd(count) > source.size) {
    const reason = `num_slots is ${count}, but a file of ${source.size} bytes cannot hold an index of that many`;
    throw new CrikitError('malformed', reason, { format: FORMAT, offset: 4 });
  }
  checkLimit('num_slots', count, LIMITS.entries, { format: FORMAT, offset: 4 });
  const { header, slots } = readWithSchema(
    await source.read(0, indexEnd(count)),
    { format: FORMAT },
    (stream) => new CriAfs(stream),
  );
  return { variant: header.variant, ranges: slots.map(({ ofsBody, lenBody }) => ({ offset: ofsBody, size: lenBody })) };
}

interface FoundTable extends Omit<NameTable, 'holdsSizes' | 'offset'> {
  offset: number;
  pointerOffset: number;
}

/** Looks in both places for a pointer to a table that fits and overlaps no entry. */
async function findNameTable(source: ByteSource, ranges: Range[], options: ReportOptions): Promise<FoundTable | null> {
  const start = indexEnd(ranges.length);
  const size = RECORD_BYTES * ranges.length;
  const entries = ranges.filter(({ offset }) => offset >= start);
  const intact = entries.filter((entry) => entry.size > 0 && entry.offset + entry.size <= source.size);
  const firstEntry = entries.reduce((lowest, { offset }) => Math.min(lowest, offset), source.size);
  const places = [
    ['afterIndex', start],
    ['beforeFirstEntry', firstEntry - POINTER_BYTES],
  ] as const;

  for (const [pointer, pointerOffset] of places) {
    const bytes = await source.read(Math.max(start, pointerOffset), POINTER_BYTES);
    // Where the first entry follows closely, the pointer's size is really that entry's first bytes.
    if (size === 0 || pointerOffset < start || pointerOffset + 4 > firstEntry || bytes.length < POINTER_BYTES) continue;
    const where = { format: FORMAT, offset: pointerOffset };
    const { ofsTable: offset, lenTable } = readWithSchema(
      bytes,
      where,
      (stream) => new CriAfs.NameTablePointer(stream),
    );
    if (
      offset < pointerOffset + POINTER_BYTES ||
      intact.some((entry) => entry.offset < offset + size && offset < entry.offset + entry.size)
    )
      continue;
    if (offset + size <= source.size)
      return { pointer, pointerOffset, offset, statedSize: lenTable === size ? null : lenTable };
    if (isCutOffTable({ offset, size: lenTable }, ranges.length, source.size)) {
      options.onWarning?.(
        new CrikitError(
          'truncated',
          `the name table runs ${offset + size - source.size} bytes past the end, so there are no names`,
          where,
        ),
      );
    }
  }
  return null;
}

async function readRecords(source: ByteSource, offset: number, count: number): Promise<NameRecord[]> {
  const bytes = await source.read(offset, RECORD_BYTES * count);
  const { records } = readWithSchema(
    bytes,
    { format: FORMAT, offset },
    (stream) => new CriAfs.NameTable(stream, null, null, count),
  );
  return records.map(({ name, year, month, day, hour, minute, second, sizeOrPrivate }) => ({
    name,
    time: [year, month, day, hour, minute, second],
    privateField: sizeOrPrivate,
  }));
}

/** The largest power of two that all offsets share. A few can share a large one by chance. */
function alignmentOf(ranges: readonly Range[]): number {
  const offsets = new Set(ranges.filter(({ offset, size }) => offset > 0 && size > 0).map(({ offset }) => offset));
  const largest = offsets.size > 3 ? 0x10000 : offsets.size > 1 ? 0x1000 : SECTOR_BYTES;
  const bits = [...offsets].reduce((all, offset) => all | offset, largest);
  return bits & -bits;
}

/** Reads an archive's index and names, and nothing of its entries. */
export async function readModel(source: ByteSource, options: ReportOptions): Promise<AfsModel> {
  const { variant, ranges } = await readIndex(source);
  const table = await findNameTable(source, ranges, options);
  const records = table ? await readRecords(source, table.offset, ranges.length) : ranges.map(blankRecord);
  const holdsSizes = ranges.every(({ offset, size }, slot) => records[slot].privateField === (offset === 0 ? 0 : size));

  const entries = ranges.filter(({ offset }) => offset > 0);
  const tableRanges = table ? [{ offset: table.offset, size: RECORD_BYTES * ranges.length }] : [];
  const pointerRanges = table ? [{ offset: table.pointerOffset, size: POINTER_BYTES }] : [];
  const isBackToBack = isSummed(ranges);
  return {
    variant,
    isBackToBack,
    alignment: isBackToBack ? SECTOR_BYTES : alignmentOf([...entries, ...tableRanges]),
    slots: ranges.map((was, slot) => ({
      source: was.offset === 0 ? null : sliceSource(source, was.offset, was.size),
      was,
      record: records[slot],
    })),
    nameTable: table && { pointer: table.pointer, offset: table.offset, statedSize: table.statedSize, holdsSizes },
    size: source.size,
    filler: findGaps(source, [
      { offset: 0, size: indexEnd(ranges.length) },
      ...entries,
      ...tableRanges,
      ...pointerRanges,
    ]),
  };
}
