// An ACB knows each streamed AWB by a copy of its index and by its hash. Older banks have one of each, and newer ones a
// table with a row for each port.
import { type ByteSource, CrikitError, hasSignature, readWindows, toSource } from '@crikit/core';
import { editUtf, type UtfRow, type UtfTable, type UtfValues } from '@crikit/utf';
import { type AwbIndex, indexBytesOf, readAwbIndex } from './awb-index.js';
import type { BankTables } from './tables.js';

/** What an ACB keeps to know its AWB by. */
export interface BankMarks {
  /** A copy of its index, and perhaps of a few bytes after it. */
  index?: Uint8Array;
  /** The MD5 of all of it. */
  hash?: Uint8Array;
}

/** What an ACB says of one of its streamed AWBs. */
export interface StreamBankFacts extends BankMarks {
  name?: string;
}

const COLUMNS = { index: ['StreamAwbAfs2Header', 'Header'], hash: ['StreamAwbHash', 'Hash'] } as const;
const MAX_MARK_BYTES = 4 << 20;

export async function md5Of(source: ByteSource): Promise<Uint8Array> {
  const hash = (await import('@noble/hashes/legacy')).md5.create();
  for await (const window of readWindows(source)) hash.update(window);
  return hash.digest();
}

/** Where a kind of mark is: in some rows under a column, and in which table unless that is the bank's own. */
async function cellsOf(
  tables: BankTables,
  mark: keyof BankMarks,
): Promise<{ table?: UtfTable; rows: UtfRow[]; column: string }> {
  const [outer, inner] = COLUMNS[mark];
  const head = await tables.header.data(outer)?.source.read(0, 4);
  const table = head && hasSignature(head, '@UTF') ? await tables.get(outer) : undefined;
  return table ? { table, rows: [...table.rows()], column: inner } : { rows: [tables.header], column: outer };
}

async function bytesOf(row: UtfRow | undefined, column: string): Promise<Uint8Array | undefined> {
  const bytes = await row?.data(column)?.source.read(0, MAX_MARK_BYTES);
  return bytes?.some((byte) => byte !== 0) ? bytes : undefined;
}

/** What a bank says of its streamed AWBs, by port. */
export async function streamBankFacts(tables: BankTables): Promise<StreamBankFacts[]> {
  const [indexes, hashes] = [await cellsOf(tables, 'index'), await cellsOf(tables, 'hash')];
  const facts: StreamBankFacts[] = [];
  for (const [port, row] of hashes.rows.entries()) {
    const name = hashes.table && row.text('Name');
    facts.push({
      name,
      hash: await bytesOf(row, hashes.column),
      index: await bytesOf(indexes.rows.at(port), indexes.column),
    });
  }
  return facts;
}

/** The index that a copy is of, if it is one. */
export async function copiedIndex(copy: Uint8Array | undefined): Promise<AwbIndex | undefined> {
  try {
    return copy && (await readAwbIndex(toSource(copy)));
  } catch (error) {
    if (error instanceof CrikitError) return undefined;
    throw error;
  }
}

/** The copy of a new index. It has as many of the following bytes as the old copy had. */
async function indexCopy(old: ByteSource, awb: ByteSource): Promise<Uint8Array | undefined> {
  const before = await copiedIndex(await old.read(0, MAX_MARK_BYTES));
  if (!before || !hasSignature(await awb.read(0, 4), 'AFS2')) return undefined;
  const copy = new Uint8Array((await indexBytesOf(awb)).size + old.size - before.size);
  copy.set(await awb.read(0, copy.length));
  return copy;
}

/** The cells of the bank's own table that make it know some new AWBs, which are given by port. */
export async function newMarks(tables: BankTables, awbs: ReadonlyMap<number, ByteSource>): Promise<UtfValues> {
  const cells: Record<string, UtfValues[string]> = {};
  for (const mark of awbs.size > 0 ? (['index', 'hash'] as const) : []) {
    const { table, rows, column } = await cellsOf(tables, mark);
    const changes = new Map<number, UtfValues>();
    for (const [port, awb] of awbs) {
      const old = rows.at(port)?.data(column)?.source;
      const bytes = old && (mark === 'hash' ? await md5Of(awb) : await indexCopy(old, awb));
      if (bytes) changes.set(port, { [column]: bytes });
    }
    Object.assign(cells, table ? { [COLUMNS[mark][0]]: editUtf(table, changes) } : changes.get(0));
  }
  return cells;
}
