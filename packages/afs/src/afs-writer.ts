import {
  type ByteSource,
  checkLimit,
  CrikitError,
  latin1,
  LIMITS,
  type Piece,
  type ReportOptions,
  toSource,
  viewOf,
} from '@crikit/core';
import { assemble, reportBreaches } from '@crikit/core/internal';
import {
  type AfsModel,
  FORMAT,
  indexEnd,
  isCutOffTable,
  NAME_BYTES,
  POINTER_BYTES,
  RECORD_BYTES,
} from './afs-model.js';
import { place, type Placement } from './afs-placement.js';
import { checkIndex } from './player-rules.js';

const MAX_SIZE = 2 ** 32;

function words(values: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(4 * values.length);
  const view = viewOf(bytes);
  values.forEach((value, at) => view.setUint32(4 * at, value, true));
  return bytes;
}

function nameTableBytes({ slots, nameTable }: AfsModel): Uint8Array {
  if (!nameTable) return new Uint8Array();
  const bytes = new Uint8Array(RECORD_BYTES * slots.length);
  const view = viewOf(bytes);
  slots.forEach(({ source, record }, slot) => {
    const offset = RECORD_BYTES * slot;
    bytes.set(record.name, offset);
    record.time.forEach((part, at) => view.setUint16(offset + NAME_BYTES + 2 * at, part, true));
    view.setUint32(offset + RECORD_BYTES - 4, nameTable.holdsSizes ? (source?.size ?? 0) : record.privateField, true);
  });
  return bytes;
}

/** The name table and the pointer to it. */
function tablePieces({ nameTable }: AfsModel, { ranges, tableOffset }: Placement, table: ByteSource): Piece[] {
  if (!nameTable || tableOffset === null) return [];
  const first = ranges.reduce((lowest, { offset }) => (offset > 0 ? Math.min(lowest, offset) : lowest), tableOffset);
  const offset = nameTable.pointer === 'afterIndex' ? indexEnd(ranges.length) : first - POINTER_BYTES;
  const pointer = words([tableOffset, nameTable.statedSize ?? table.size]);
  return [
    { offset: tableOffset, source: table },
    { offset, source: toSource(pointer.subarray(0, first - offset)) },
  ];
}

/** Zeros for the pointer of a name table that was cut off. It reads as padding, and would lead nowhere or to the wrong bytes. */
async function deadPointers({ slots, nameTable, filler, size }: AfsModel): Promise<Piece[]> {
  if (nameTable) return [];
  const old = slots.flatMap(({ was }) => was ?? []);
  const first = old.reduce((lowest, { offset }) => (offset > 0 ? Math.min(lowest, offset) : lowest), size);
  const padding = assemble(first, [], filler);
  const pieces: Piece[] = [];
  for (const offset of [indexEnd(old.length), first - POINTER_BYTES]) {
    if (offset < indexEnd(old.length) || offset + POINTER_BYTES > first) continue;
    const view = viewOf(await padding.read(offset, POINTER_BYTES));
    if (isCutOffTable({ offset: view.getUint32(0, true), size: view.getUint32(4, true) }, old.length, size))
      pieces.push({ offset, source: toSource(new Uint8Array(POINTER_BYTES)) });
  }
  return pieces;
}

/** Holds the new index to the player's rules. One with a layout of its own is not for that player. */
function checkForPlayer(model: AfsModel, { ranges, size }: Placement, options: ReportOptions): void {
  if (!model.isBackToBack) return;
  const old = model.slots.flatMap(({ was }) => was ?? []);
  reportBreaches(checkIndex(ranges, size), checkIndex(old, model.size), FORMAT, options);
}

/** Lays an archive out. Its entries are read only when the result is. */
export async function layOut(model: AfsModel, options: ReportOptions): Promise<ByteSource> {
  const { slots } = model;
  checkLimit('the number of entries', slots.length, LIMITS.entries, { format: FORMAT });
  const table = toSource(nameTableBytes(model));
  const placement = await place(model, table);
  const { ranges, size } = placement;
  if (size > MAX_SIZE || ranges.some(({ offset }) => offset >= MAX_SIZE)) {
    throw new CrikitError('limit', `the archive would take ${size} bytes, and its offsets reach only 4 GiB`, {
      format: FORMAT,
    });
  }
  checkForPlayer(model, placement, options);

  const header = words([0, slots.length, ...ranges.flatMap((range) => [range.offset, range.size])]);
  header.set([...latin1('AFS'), model.variant]);
  const entries = slots.flatMap(({ source }, slot) => (source ? { offset: ranges[slot].offset, source } : []));
  const pieces = [{ offset: 0, source: toSource(header) }, ...entries, ...tablePieces(model, placement, table)];
  return assemble(size, [...pieces, ...(await deadPointers(model))], placement.filler);
}
