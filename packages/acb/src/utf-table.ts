import { type ByteSource, checkLimit, CrikitError, decodeName, readWithSchema, sliceSource } from '@crikit/core';
import { CriUtf } from '@crikit/parsers/cri_utf';

export const FORMAT = 'acb';
const HEADER_BYTES = 32;
const MAX_TABLE_BYTES = 64 << 20;
const MAX_CELLS = 1 << 22;
const MAX_TEXT_BYTES = 1024;

/** Some bytes of a bank, and where they are in it. */
export interface Span {
  source: ByteSource;
  offset: number;
}

/** An @UTF table. A column that it does not have, or that has another type, reads as undefined. */
export class UtfTable {
  readonly #columns: Map<string, number>;

  private constructor(
    private readonly place: Span,
    private readonly bytes: Uint8Array,
    private readonly table: CriUtf,
  ) {
    this.#columns = new Map(table.columns.map(({ ofsName }, at) => [this.#textAt(ofsName) ?? '', at]));
  }

  /** Reads all of a table but its data, which is read on demand. */
  static async read(place: Span): Promise<UtfTable> {
    const { source, offset } = place;
    const where = { format: FORMAT, offset };
    const header = readWithSchema(await source.read(0, HEADER_BYTES), where, (stream) => new CriUtf.Header(stream));
    if (8 + header.ofsData > source.size) {
      throw new CrikitError(
        'truncated',
        `a table's rows and strings need ${8 + header.ofsData} bytes, and only ${source.size} are there`,
        where,
      );
    }
    checkLimit("the size of a table's rows and strings", header.ofsData, MAX_TABLE_BYTES, where);
    checkLimit("the number of a table's cells", header.numRows * header.numColumns, MAX_CELLS, where);
    const bytes = await source.read(0, 8 + header.ofsData);
    return new UtfTable(
      place,
      bytes,
      readWithSchema(bytes, where, (stream) => new CriUtf(stream)),
    );
  }

  get name(): string {
    return this.#textAt(this.table.header.ofsName) ?? '';
  }

  get rowCount(): number {
    return this.table.header.numRows;
  }

  has(column: string): boolean {
    return this.#columns.has(column);
  }

  #textAt(offset: number | undefined): string | undefined {
    if (offset === undefined) return undefined;
    const start = 8 + this.table.header.ofsStrings + offset;
    return decodeName(
      this.bytes.subarray(start, start + MAX_TEXT_BYTES),
      this.table.header.encoding === CriUtf.Encoding.SHIFT_JIS,
    );
  }

  /** One row, parsed afresh, so that a large table is never in memory as cells. */
  row(index: number): UtfRow {
    const where = { format: FORMAT, offset: this.place.offset };
    if (index >= this.rowCount)
      throw new CrikitError(
        'malformed',
        `row ${index} of the ${this.name} table is referred to, but it has ${this.rowCount}`,
        where,
      );
    const { table } = this;
    const cells = readWithSchema(this.bytes, where, (stream) => new CriUtf.Row(stream, table, table, index).cells);
    const cellOf = (column: string): CriUtf.Cell | undefined => {
      const at = this.#columns.get(column);
      return at === undefined ? undefined : (table.columns[at].constant ?? cells[at]);
    };
    return {
      integer: (column) => {
        const cell = cellOf(column);
        return cell && cell.valueType <= 7 ? (cell.integer ?? 0) : undefined;
      },
      text: (column) => this.#textAt(cellOf(column)?.ofsText),
      span: (column) => this.#spanOf(column, cellOf(column)),
    };
  }

  *rows(): Generator<UtfRow> {
    for (let index = 0; index < this.rowCount; index++) yield this.row(index);
  }

  #spanOf(column: string, cell: CriUtf.Cell | undefined): Span | undefined {
    if (!cell?.lenBody) return undefined;
    const start = 8 + this.table.header.ofsData + (cell.ofsBody ?? 0);
    if (start + cell.lenBody > 8 + this.table.header.lenRest) {
      const reason = `${column} in the ${this.name} table lies at ${start} and takes ${cell.lenBody} bytes, which is out of the table's range`;
      throw new CrikitError('malformed', reason, { format: FORMAT, offset: this.place.offset });
    }
    return { source: sliceSource(this.place.source, start, cell.lenBody), offset: this.place.offset + start };
  }
}

export interface UtfRow {
  integer(column: string): number | undefined;
  text(column: string): string | undefined;
  /** Undefined if the cell is empty. */
  span(column: string): Span | undefined;
}
