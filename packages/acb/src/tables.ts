import { type ByteSource, CrikitError, toSource } from '@crikit/core';
import { readUtf, type UtfRow, type UtfTable } from '@crikit/utf';

export const FORMAT = 'acb';
/** What an index column holds where it points at nothing. */
export const NO_ROW = 0xffff;
const MAX_BUFFERED_BYTES = 64 << 20;

/** A bank's own table, of one row, and the tables in its cells. Each is read once. */
export class BankTables {
  readonly header: UtfRow;
  readonly #tables = new Map<string, UtfTable | undefined>();

  private constructor(readonly root: UtfTable) {
    this.header = root.row(0);
  }

  static async read(source: ByteSource): Promise<BankTables> {
    const root = await readUtf(source, { format: FORMAT });
    if (root.column('CueTable')) return new BankTables(root);
    throw new CrikitError('unsupported', `this is an @UTF table called "${root.name}", not a cue bank`, {
      format: FORMAT,
    });
  }

  /** The table in a column of the header, or undefined if the cell is empty. */
  async get(column: string): Promise<UtfTable | undefined> {
    if (!this.#tables.has(column)) {
      const data = this.header.data(column);
      // Its many small cells are read one by one, which on disk or in a Blob would be slow.
      const bytes =
        data && data.source.size <= MAX_BUFFERED_BYTES ? await data.source.read(0, data.source.size) : undefined;
      this.#tables.set(
        column,
        data && (await readUtf(bytes ? toSource(bytes) : data.source, { format: FORMAT, offset: data.offset })),
      );
    }
    return this.#tables.get(column);
  }
}
