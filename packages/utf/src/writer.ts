// A table is written from the one that was read: a cell that is not given keeps its bytes, and so do the strings, the
// data and the padding. That is what keeps the columns which crikit does not know.
import {
  type ByteSource,
  checkLimit,
  concatBytes,
  concatSources,
  CrikitError,
  sliceSource,
  toSource,
  viewOf,
} from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { dataFor, storeCell, type UtfInput } from './cells.js';
import { type Field, FLAGS, HEADER_BYTES, ORIGIN } from './columns.js';
import { DataPool } from './data-pool.js';
import { toggleUtfMask } from './mask.js';
import { StringPool } from './strings.js';
import type { UtfTable } from './table.js';

/** New cells, by their columns' names. Bytes may be an array, and a whole number a number or a bigint. */
export type UtfValues = Readonly<Partial<Record<string, UtfInput>>>;

/** A row to write. */
export interface UtfRowSource {
  /** The table's row whose cells it starts from. Without it, they are the columns' constants, or else zero. */
  readonly like?: number;
  /** The cells that differ. */
  readonly values?: UtfValues;
}

const sumOfCells = (fields: readonly Field[]): number => fields.reduce((sum, { size }) => sum + size, 0);

function checkWritable(table: UtfTable, rows: readonly UtfRowSource[]): void {
  const { format } = table.where;
  const missing = ORIGIN + table.parsed.header.lenRest - table.source.size;
  if (missing > 0)
    throw new CrikitError('truncated', `the ${table.name} table lacks its last ${missing} bytes`, { format });
  for (const { like, values = {} } of rows) {
    if (like !== undefined && !(Number.isInteger(like) && like >= 0 && like < table.rowCount))
      throw new CrikitError('argument', `the ${table.name} table has no row ${like}`, { format });
    for (const name in values)
      if (values[name] !== undefined && !table.column(name))
        throw new CrikitError('argument', `the ${table.name} table has no column ${name}`, { format });
  }
}

/** Whether a column needs a cell in each row. A constant stays one for as long as no row differs from it. */
function isInRows(table: UtfTable, { name, storage }: Field, rows: readonly UtfRowSource[]): boolean {
  // CRI's empty tables have rows of no width, and other readers insist on that.
  if (storage === 'rows') return rows.length > 0 || table.rowCount === 0;
  const shared = table.rowCount > 0 ? table.row(0).value(name) : undefined;
  const isShared = (value: UtfInput): boolean =>
    typeof value === 'object'
      ? typeof shared === 'object' && shared.size === 0 && checkedSource(value).size === 0
      : value === (typeof shared === 'bigint' && typeof value === 'number' ? Number(shared) : shared);
  return rows.some(({ values }) => values?.[name] !== undefined && !isShared(values[name]));
}

class Writer {
  readonly #strings: StringPool;
  readonly #data: DataPool;
  readonly #inRows: Field[];
  /** What the stated row width has over the cells. It is negative in some ACBs, and is kept all the same. */
  readonly #slack: number;

  constructor(
    private readonly table: UtfTable,
    private readonly rows: readonly UtfRowSource[],
  ) {
    const { ofsStrings, lenRow } = table.parsed.header;
    this.#strings = new StringPool(table.bytes.subarray(ORIGIN + ofsStrings), table.encoding, {
      format: table.where.format,
    });
    this.#data = new DataPool(table);
    this.#inRows = table.fields.filter((field) => isInRows(table, field, rows));
    const slack = lenRow - sumOfCells(table.fields.filter(({ storage }) => storage === 'rows'));
    const canBeKept =
      table.rowCount === rows.length
        ? slack >= 0 || rows.length <= 1
        : slack > 0 && table.rowCount > 0 && rows.length > 0;
    this.#slack = canBeKept ? slack : 0;
  }

  #oldCell(field: Field, row: number | undefined): Uint8Array | undefined {
    const offset = field.storage === 'rows' && row === undefined ? undefined : this.table.cellOffset(field, row ?? 0);
    return offset === undefined ? undefined : this.table.bytes.subarray(offset, offset + field.size);
  }

  #definitions(): Uint8Array[] {
    return this.table.fields.flatMap((field) => {
      const definition = this.table.bytes.slice(field.definition.start, field.definition.end);
      if (this.#inRows.includes(field)) definition[0] = (definition[0] & ~FLAGS.hasConstant) | FLAGS.isInRows;
      else if (field.storage === 'rows') definition[0] &= ~FLAGS.isInRows;
      const constant = definition[0] & FLAGS.hasConstant ? this.#oldCell(field, 0)?.slice() : undefined;
      if (constant && field.type === 'data') this.#data.add(field.name, constant);
      return constant ? [definition, constant] : [definition];
    });
  }

  #cells(): Uint8Array {
    const { table, rows } = this;
    const width = sumOfCells(this.#inRows) + Math.max(0, this.#slack);
    const bytes = new Uint8Array(rows.length * width);
    for (const [row, { like, values }] of rows.entries()) {
      let at = row * width;
      for (const field of this.#inRows) {
        const cell = bytes.subarray(at, (at += field.size));
        cell.set(this.#oldCell(field, like) ?? []);
        const value = values?.[field.name];
        if (field.type === 'data')
          this.#data.add(field.name, cell, value === undefined ? undefined : dataFor(table, field, value));
        else if (value !== undefined) storeCell(cell, table, field, value, this.#strings);
      }
    }
    const kept = new Set(rows.map(({ like }) => like));
    for (const field of table.fields.filter(
      (one) => one.type === 'data' && (one.storage === 'rows' || this.#inRows.includes(one)),
    ))
      for (let row = 0; row < table.rowCount; row++) {
        const cell = kept.has(row) ? undefined : this.#oldCell(field, row);
        if (cell) this.#data.drop(field.name, cell);
      }
    return bytes;
  }

  write(): ByteSource {
    const { bytes, fields, parsed, rowCount, where } = this.table;
    const { ofsRows, ofsStrings, lenRow } = parsed.header;
    const last = fields.at(-1);
    const definitionsEnd = last ? last.definition.end + (last.storage === 'constant' ? last.size : 0) : HEADER_BYTES;
    const oldWidth = Math.max(lenRow, sumOfCells(fields.filter(({ storage }) => storage === 'rows')));
    const header = bytes.slice(0, HEADER_BYTES);
    const beforeRows = [header, ...this.#definitions(), bytes.subarray(definitionsEnd, ORIGIN + ofsRows)];
    const beforeStrings = [
      ...beforeRows,
      this.#cells(),
      bytes.subarray(ORIGIN + ofsRows + rowCount * oldWidth, ORIGIN + ofsStrings),
    ];
    const parts = [...beforeStrings, this.#strings.toBytes()];
    const sizeOf = (some: readonly Uint8Array[]): number => some.reduce((sum, { length }) => sum + length, 0);

    // The head's size is settled before the offsets in it are, so it is filled in once the data has its place.
    const head = new Uint8Array(sizeOf(parts));
    const { source, start } = this.#data.place(toSource(head));
    checkLimit(`the size of the ${this.table.name} table`, source.size - ORIGIN, 0xffffffff, { format: where.format });
    const view = viewOf(header);
    view.setUint32(0x04, source.size - ORIGIN);
    view.setUint16(0x0a, sizeOf(beforeRows) - ORIGIN);
    view.setUint32(0x0c, sizeOf(beforeStrings) - ORIGIN);
    view.setUint32(0x10, start - ORIGIN);
    view.setUint16(0x1a, sumOfCells(this.#inRows) + this.#slack);
    view.setUint32(0x1c, this.rows.length);
    head.set(concatBytes(parts));
    return source;
  }
}

/**
 * A table with other rows. Its columns, its strings, the order and alignment of its data and its mask are kept, and so is
 * whatever follows it in its file. With its own rows, as by default, it is the same byte for byte. A value that does not
 * fit its column is an error.
 */
export function writeUtf(
  table: UtfTable,
  rows: readonly UtfRowSource[] = Array.from({ length: table.rowCount }, (_row, like) => ({ like })),
): ByteSource {
  checkWritable(table, rows);
  const rest = sliceSource(table.source, ORIGIN + table.parsed.header.lenRest);
  const source = concatSources([new Writer(table, rows).write(), rest]);
  return table.isMasked ? toggleUtfMask(source) : source;
}

/** A table with some cells changed, given by row. All else is kept, as in {@link writeUtf}. */
export function editUtf(table: UtfTable, changes: ReadonlyMap<number, UtfValues>): ByteSource {
  const rows: UtfRowSource[] = Array.from({ length: table.rowCount }, (_row, like) => ({
    like,
    values: changes.get(like),
  }));
  checkWritable(
    table,
    Array.from(changes.keys(), (like) => ({ like })),
  );
  return writeUtf(table, rows);
}
