import type { ByteSource } from '@crikit/core';

/** The type of a column's cells. */
export type UtfType =
  'u8' | 's8' | 'u16' | 's16' | 'u32' | 's32' | 'u64' | 's64' | 'f32' | 'f64' | 'text' | 'data' | 'guid';

/** A cell: a bigint for `u64` and `s64`, a number for the other numbers, a string for `text`, and otherwise bytes. */
export type UtfValue = number | bigint | string | ByteSource;

/** A column of a table. */
export interface UtfColumn {
  /** Its name. */
  readonly name: string;
  /** The type of its cells. */
  readonly type: UtfType;
  /** Where its values are: nowhere, so that all are zero or empty; once for all rows; or in each row. */
  readonly storage: 'none' | 'constant' | 'rows';
}

/** The size of a cell of each type, in the order of the types' numbers. */
export const CELL_BYTES: Readonly<Record<UtfType, number>> = {
  u8: 1,
  s8: 1,
  u16: 2,
  s16: 2,
  u32: 4,
  s32: 4,
  u64: 8,
  s64: 8,
  f32: 4,
  f64: 8,
  text: 4,
  data: 8,
  guid: 16,
};
export const TYPES = /* @__PURE__ */ Object.keys(CELL_BYTES) as UtfType[];

export const FLAGS = { hasName: 0x10, hasConstant: 0x20, isInRows: 0x40 } as const;
export const HEADER_BYTES = 32;
/** The header's offsets count from here. */
export const ORIGIN = 8;

/** A column, and where its bytes are. */
export interface Field extends UtfColumn {
  /** Where its flags and its name's offset are in the table. Any constant follows them. */
  readonly definition: { readonly start: number; readonly end: number };
  /** The size of a cell. */
  readonly size: number;
  /** Where its cell is in a row, if it has one. */
  readonly rowOffset: number;
}
