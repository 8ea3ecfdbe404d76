import { alignUp, type ByteSource, type Piece } from '@crikit/core';

export const FORMAT = 'afs';
export const NAME_BYTES = 32;
export const RECORD_BYTES = 48;
export const POINTER_BYTES = 8;
export const SECTOR_BYTES = 0x800;

/** Where the index of `count` slots ends. */
export const indexEnd = (count: number): number => 8 + 8 * count;

/** What the index says of a slot. */
export interface Range {
  readonly offset: number;
  readonly size: number;
}

/** Whether a pointer is that of a name table for `count` slots which the end of the file has cut off. */
export function isCutOffTable({ offset, size }: Range, count: number, fileSize: number): boolean {
  const needed = RECORD_BYTES * count;
  return count > 0 && size >= needed && size <= alignUp(needed, SECTOR_BYTES) && offset + needed > fileSize;
}

/** A slot's part of the name table. */
export interface NameRecord {
  /** The 32 bytes as stored, with anything that follows the name's end. */
  name: Uint8Array;
  /** Year, month, day, hour, minute and second. */
  time: readonly number[];
  privateField: number;
}

export interface Slot {
  /** Null for an empty slot. */
  source: ByteSource | null;
  /** What the index said of it, or null for a new one. An empty slot has offset 0, and may still state a size. */
  was: Range | null;
  record: NameRecord;
}

export interface NameTable {
  pointer: 'afterIndex' | 'beforeFirstEntry';
  /** Where it was, or null for a new one. */
  offset: number | null;
  /** The size in the pointer, if that is not the true one. */
  statedSize: number | null;
  /** Whether every record's private field is its entry's size, and so has to follow it. */
  holdsSizes: boolean;
}

/** Everything that an archive's bytes depend on. Reading gives one, and writing an unchanged one gives the same bytes. */
export interface AfsModel {
  /** The signature's last byte. */
  variant: number;
  /** Whether entries must lie where CRI's player looks for them. If not, the game has a reader of its own. */
  isBackToBack: boolean;
  /** What new offsets are multiples of, unless the entries are back to back. */
  alignment: number;
  slots: Slot[];
  nameTable: NameTable | null;
  /** The size that the file had. */
  size: number;
  /** What lay between the parts. */
  filler: Piece[];
}

export const blankRecord = (): NameRecord => ({
  name: new Uint8Array(NAME_BYTES),
  time: [0, 0, 0, 0, 0, 0],
  privateField: 0,
});
