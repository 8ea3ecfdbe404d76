import { type ByteSource, sliceSource, toSource, viewOf } from '@crikit/core';
import type { CriUtf } from '@crikit/parsers/cri_utf';
import { CELL_BYTES, TYPES, type UtfValue } from './columns.js';
import type { UtfTable } from './table.js';

const LAST_INTEGER_TYPE = /* @__PURE__ */ TYPES.indexOf('s64');

/** The bytes of a data cell. */
export interface UtfData {
  /** The bytes, read on demand. */
  readonly source: ByteSource;
  /** Where they are in the file. */
  readonly offset: number;
}

/** One row. A column that the table lacks, or that has another type than is asked for, reads as undefined. */
export interface UtfRow {
  /** Its number, from 0. */
  readonly index: number;
  /** A cell of any type. */
  value(column: string): UtfValue | undefined;
  /** A whole number. Past 2^53 it is rounded. */
  integer(column: string): number | undefined;
  /** A string, cut off after 1,024 bytes. */
  text(column: string): string | undefined;
  /** A data cell. Undefined if it is empty. */
  data(column: string): UtfData | undefined;
  /** The table that a data cell holds. Undefined if the cell is empty. */
  table(column: string): Promise<UtfTable | undefined>;
}

export class Row implements UtfRow {
  constructor(
    private readonly owner: UtfTable,
    readonly index: number,
    private readonly cells: readonly CriUtf.Cell[],
  ) {}

  #cellOf(column: string): CriUtf.Cell | undefined {
    const at = this.owner.places.get(column);
    return at === undefined ? undefined : (this.owner.parsed.columns[at].constant ?? this.cells[at]);
  }

  value(column: string): UtfValue | undefined {
    const [{ owner }, cell] = [this, this.#cellOf(column)];
    if (!cell) return undefined;
    const type = TYPES[cell.valueType];
    if (type === 'text') return cell.ofsText === undefined ? '' : owner.textAt(cell.ofsText, Infinity);
    if (type === 'data') return this.data(column)?.source ?? toSource(new Uint8Array());
    if (type === 'guid') return toSource(cell.guid ?? new Uint8Array(CELL_BYTES.guid));
    if (type !== 'u64' && type !== 's64') return cell.integer ?? cell.real ?? 0;
    // The generated parser rounds these to doubles.
    const offset = owner.cellOffset(owner.fields[owner.places.get(column) ?? 0], this.index);
    return offset === undefined ? 0n : viewOf(owner.bytes)[type === 'u64' ? 'getBigUint64' : 'getBigInt64'](offset);
  }

  integer(column: string): number | undefined {
    const cell = this.#cellOf(column);
    return cell && cell.valueType <= LAST_INTEGER_TYPE ? (cell.integer ?? 0) : undefined;
  }

  text(column: string): string | undefined {
    const offset = this.#cellOf(column)?.ofsText;
    return offset === undefined ? undefined : this.owner.textAt(offset);
  }

  data(column: string): UtfData | undefined {
    const [{ owner }, cell] = [this, this.#cellOf(column)];
    if (!cell?.lenBody) return undefined;
    const start = owner.dataOffset(column, cell.ofsBody ?? 0, cell.lenBody);
    return { source: sliceSource(owner.source, start, cell.lenBody), offset: owner.where.offset + start };
  }

  async table(column: string): Promise<UtfTable | undefined> {
    const data = this.data(column);
    return data && this.owner.inner(data);
  }
}
