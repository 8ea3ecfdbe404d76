import {
  type ByteInput,
  type ByteSource,
  checkLimit,
  copyBytes,
  CrikitError,
  decodeName,
  hasSignature,
  readWithSchema,
} from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { CriUtf } from '@crikit/parsers/cri_utf';
import { CELL_BYTES, type Field, FLAGS, HEADER_BYTES, ORIGIN, TYPES, type UtfColumn } from './columns.js';
import { toggleUtfMask } from './mask.js';
import { Row, type UtfData, type UtfRow } from './row.js';

const MAX_TABLE_BYTES = 64 << 20;
const MAX_CELLS = 1 << 22;
/** Every row may point into one long string, so names are cut off. */
const MAX_NAME_BYTES = 1024;
const ROWS_AT_ONCE = 32;
const MASKED_SIGNATURE = '\x1f\x9e\xf3\xf5';

/** What errors say of a table that is part of another file. */
export interface UtfOptions {
  /** That file's format. The default is `utf`. */
  format?: string;
  /** Where the table starts in it. */
  offset?: number;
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
  /** Each column's place, by its name. @internal */
  readonly places: ReadonlyMap<string, number>;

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
    this.fields = fieldsOf(parsed, (offset) => this.textAt(offset));
    this.places = new Map(this.fields.map(({ name }, at) => [name, at]));
  }

  /** Its name. */
  get name(): string {
    return this.textAt(this.parsed.header.ofsName);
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
    return this.fields[this.places.get(name) ?? -1];
  }

  /** @internal */
  textAt(offset: number, limit = MAX_NAME_BYTES): string {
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

  #parseRows(first: number, count: number): UtfRow[] {
    const { parsed } = this;
    return readWithSchema(this.bytes, this.where, (stream) => {
      const rows: UtfRow[] = [];
      for (let index = first; index < first + count; index++)
        rows.push(new Row(this, index, new CriUtf.Row(stream, parsed, parsed, index).cells));
      return rows;
    });
  }

  /** One row, parsed afresh, so that a large table is never in memory as cells. */
  row(index: number): UtfRow {
    if (Number.isInteger(index) && index >= 0 && index < this.rowCount) return this.#parseRows(index, 1)[0];
    const reason = `row ${index} of the ${this.name} table is referred to, but it has ${this.rowCount}`;
    throw new CrikitError('malformed', reason, this.where);
  }

  /** Every row, in order. */
  *rows(): Generator<UtfRow> {
    for (let first = 0; first < this.rowCount; first += ROWS_AT_ONCE)
      yield* this.#parseRows(first, Math.min(ROWS_AT_ONCE, this.rowCount - first));
  }

  /** The table that some of its data is. @internal */
  inner({ source, offset }: UtfData): Promise<UtfTable> {
    return readUtf(source, { format: this.where.format, offset });
  }
}

/** Whether a file with these first bytes is an @UTF table, masked or not. */
export const isUtf = (head: Uint8Array): boolean => hasSignature(head, '@UTF') || hasSignature(head, MASKED_SIGNATURE);

/** Reads an @UTF table, masked or not. Its data cells are read on demand. */
export async function readUtf(input: ByteInput, { format = 'utf', offset = 0 }: UtfOptions = {}): Promise<UtfTable> {
  const where = { format, offset };
  const stored = checkedSource(input);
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
  const parsed = readWithSchema(bytes, where, (stream) => new CriUtf(stream));
  // Such rows would all be the same bytes, so a small file could claim any number.
  if (header.lenRow === 0 && header.numRows > 1 && parsed.columns.some(({ isInRows }) => isInRows))
    throw new CrikitError('malformed', `a table has ${header.numRows} rows of cells, but gives them no width`, where);
  return new UtfTable(source, bytes, parsed, where, isMasked);
}
