import {
  type ByteInput,
  type ByteSource,
  checkLimit,
  copyBytes,
  CrikitError,
  decodeName,
  hasSignature,
  readWithSchema,
  sliceSource,
  toSource,
  viewOf,
} from '@crikit/core';
import { CriUtf } from '@crikit/parsers/cri_utf';
import {
  CELL_BYTES,
  type Field,
  FLAGS,
  HEADER_BYTES,
  ORIGIN,
  TYPES,
  type UtfColumn,
  type UtfValue,
} from './columns.js';
import { toggleUtfMask } from './mask.js';

const MAX_TABLE_BYTES = 64 << 20;
const MAX_CELLS = 1 << 22;
/** Every row may point into one long string, so names are cut off. */
const MAX_NAME_BYTES = 1024;
const MASKED_SIGNATURE = '\x1f\x9e\xf3\xf5';

/** What errors say of a table that is part of another file. */
export interface UtfOptions {
  /** That file's format. The default is `utf`. */
  format?: string;
  /** Where the table starts in it. */
  offset?: number;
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
  /** Some bytes, and where they are in the file. Undefined if there are none. */
  data(column: string): { source: ByteSource; offset: number } | undefined;
  /** The table that a data cell holds. Undefined if the cell is empty. */
  table(column: string): Promise<UtfTable | undefined>;
}

function fieldsOf(parsed: CriUtf, nameAt: (offset: number) => string): Field[] {
  let [start, rowOffset] = [HEADER_BYTES, 0];
  return parsed.columns.map(({ flags, ofsName, isInRows }): Field => {
    const type = TYPES[flags & 0x0f];
    const storage = isInRows ? 'rows' : flags & FLAGS.hasConstant ? 'constant' : 'none';
    const definition = { start, end: start + (ofsName === undefined ? 1 : 5) };
    const field = {
      name: ofsName === undefined ? '' : nameAt(ofsName),
      type,
      storage,
      definition,
      size: CELL_BYTES[type],
      rowOffset,
    } as const;
    start = definition.end + (storage === 'constant' ? CELL_BYTES[type] : 0);
    rowOffset += isInRows ? CELL_BYTES[type] : 0;
    return field;
  });
}

/** An @UTF table. Its rows are parsed when asked for, and its data is read on demand. */
export class UtfTable {
  /** @internal */
  readonly fields: readonly Field[];
  readonly #places: Map<string, number>;

  /** @internal */
  constructor(
    /** All of it, without any mask. @internal */
    readonly source: ByteSource,
    /** All but its data. @internal */
    readonly bytes: Uint8Array,
    /** @internal */
    readonly parsed: CriUtf,
    /** @internal */
    readonly where: Required<UtfOptions>,
    /** Whether it is stored under the mask that CPK archives use. */
    readonly isMasked: boolean,
  ) {
    this.fields = fieldsOf(parsed, (offset) => this.#textAt(offset));
    this.#places = new Map(this.fields.map(({ name }, at) => [name, at]));
  }

  /** Its name. */
  get name(): string {
    return this.#textAt(this.parsed.header.ofsName);
  }

  /** The encoding of its strings. */
  get encoding(): 'shift-jis' | 'utf-8' {
    return this.parsed.header.encoding === CriUtf.Encoding.SHIFT_JIS ? 'shift-jis' : 'utf-8';
  }

  /** Its columns, in order. */
  get columns(): readonly UtfColumn[] {
    return this.fields.map(({ name, type, storage }) => ({ name, type, storage }));
  }

  /** The number of its rows. */
  get rowCount(): number {
    return this.parsed.header.numRows;
  }

  /** The column of this name, if there is one. */
  column(name: string): UtfColumn | undefined {
    return this.fields[this.#places.get(name) ?? -1];
  }

  #textAt(offset: number, limit = MAX_NAME_BYTES): string {
    const start = ORIGIN + this.parsed.header.ofsStrings + offset;
    return decodeName(this.bytes.subarray(start, start + limit), this.encoding === 'shift-jis');
  }

  /** Where a cell's bytes are in the table, if it has any. @internal */
  cellOffset({ storage, definition, rowOffset }: Field, row: number): number | undefined {
    if (storage !== 'rows') return storage === 'constant' ? definition.end : undefined;
    return ORIGIN + this.parsed.header.ofsRows + row * this.parsed.header.lenRow + rowOffset;
  }

  /** Where the bytes of a data cell are in the table. @internal */
  dataOffset(column: string, ofsBody: number, size: number): number {
    const start = ORIGIN + this.parsed.header.ofsData + ofsBody;
    if (start + size <= ORIGIN + this.parsed.header.lenRest) return start;
    const reason = `${column} in the ${this.name} table lies at ${start} and takes ${size} bytes, which is out of the table's range`;
    throw new CrikitError('malformed', reason, this.where);
  }

  #dataOf(column: string, cell: CriUtf.Cell | undefined): ReturnType<UtfRow['data']> {
    if (!cell?.lenBody) return undefined;
    const start = this.dataOffset(column, cell.ofsBody ?? 0, cell.lenBody);
    return { source: sliceSource(this.source, start, cell.lenBody), offset: this.where.offset + start };
  }

  #valueOf(field: Field, row: number, cell: CriUtf.Cell): UtfValue {
    const { name, type } = field;
    if (type === 'text') return cell.ofsText === undefined ? '' : this.#textAt(cell.ofsText, Infinity);
    if (type === 'data') return this.#dataOf(name, cell)?.source ?? toSource(new Uint8Array());
    if (type === 'guid') return toSource(cell.guid ?? new Uint8Array(CELL_BYTES.guid));
    if (type !== 'u64' && type !== 's64') return cell.integer ?? cell.real ?? 0;
    // The generated parser rounds these to doubles.
    const offset = this.cellOffset(field, row);
    return offset === undefined ? 0n : viewOf(this.bytes)[type === 'u64' ? 'getBigUint64' : 'getBigInt64'](offset);
  }

  /** One row, parsed afresh, so that a large table is never in memory as cells. */
  row(index: number): UtfRow {
    const { parsed, where } = this;
    if (!(Number.isInteger(index) && index >= 0 && index < this.rowCount)) {
      const reason = `row ${index} of the ${this.name} table is referred to, but it has ${this.rowCount}`;
      throw new CrikitError('malformed', reason, where);
    }
    const cells = readWithSchema(this.bytes, where, (stream) => new CriUtf.Row(stream, parsed, parsed, index).cells);
    const cellOf = (column: string): CriUtf.Cell | undefined => {
      const at = this.#places.get(column);
      return at === undefined ? undefined : (parsed.columns[at].constant ?? cells[at]);
    };
    return {
      index,
      value: (column) => {
        const cell = cellOf(column);
        return cell && this.#valueOf(this.fields[this.#places.get(column) ?? 0], index, cell);
      },
      integer: (column) => {
        const cell = cellOf(column);
        return cell && cell.valueType <= TYPES.indexOf('s64') ? (cell.integer ?? 0) : undefined;
      },
      text: (column) => {
        const offset = cellOf(column)?.ofsText;
        return offset === undefined ? undefined : this.#textAt(offset);
      },
      data: (column) => this.#dataOf(column, cellOf(column)),
      table: async (column) => {
        const data = this.#dataOf(column, cellOf(column));
        return data && readUtf(data.source, { format: where.format, offset: data.offset });
      },
    };
  }

  /** Every row, in order. */
  *rows(): Generator<UtfRow> {
    for (let index = 0; index < this.rowCount; index++) yield this.row(index);
  }
}

/** Whether a file with these first bytes is an @UTF table, masked or not. */
export const isUtf = (head: Uint8Array): boolean => hasSignature(head, '@UTF') || hasSignature(head, MASKED_SIGNATURE);

/** Reads an @UTF table, masked or not. Its data cells are read on demand. */
export async function readUtf(input: ByteInput, { format = 'utf', offset = 0 }: UtfOptions = {}): Promise<UtfTable> {
  const where = { format, offset };
  const stored = toSource(input);
  const isMasked = hasSignature(await stored.read(0, 4), MASKED_SIGNATURE);
  const source = isMasked ? toggleUtfMask(stored) : stored;
  const header = readWithSchema(await source.read(0, HEADER_BYTES), where, (stream) => new CriUtf.Header(stream));
  if (ORIGIN + header.ofsData > source.size) {
    const reason = `a table's rows and strings need ${ORIGIN + header.ofsData} bytes, and only ${source.size} are there`;
    throw new CrikitError('truncated', reason, where);
  }
  checkLimit("the size of a table's rows and strings", header.ofsData, MAX_TABLE_BYTES, where);
  checkLimit("the number of a table's cells", header.numRows * header.numColumns, MAX_CELLS, where);
  const bytes = copyBytes(await source.read(0, ORIGIN + header.ofsData));
  return new UtfTable(
    source,
    bytes,
    readWithSchema(bytes, where, (stream) => new CriUtf(stream)),
    where,
    isMasked,
  );
}
