import { isUtf, type UtfRow, type UtfTable } from '@crikit/utf';
import { CrikitError, type TreeNode } from 'crikit';
import { loadViewer } from 'crikit/internal';
import { formatSize } from '../logic/wording.js';
import type { TablePage } from '../protocol.js';

const PAGE_ROWS = 100;

async function readerOf(node: TreeNode): Promise<((source: TreeNode['source']) => Promise<UtfTable[]>) | undefined> {
  const format = await node.format();
  return (await loadViewer(format))?.tables;
}

export const hasTables = async (node: TreeNode): Promise<boolean> => (await readerOf(node)) !== undefined;
export const tablesOf = async (node: TreeNode): Promise<UtfTable[]> =>
  (await (await readerOf(node))?.(node.source)) ?? [];

async function cellOf(row: UtfRow, column: string, key: string): Promise<TablePage['rows'][number][number]> {
  const value = row.value(column);
  if (typeof value !== 'object')
    return { text: typeof value === 'string' ? (row.text(column) ?? '') : String(value ?? '') };
  if (isUtf(await value.read(0, 4))) return { text: 'Table', key };
  return { text: value.size > 0 ? formatSize(value.size) : '' };
}

/** @param key A table's number in the file, and then a row's and a column's for each level inside it. */
export async function readTable(node: TreeNode, key: string, firstRow: number): Promise<TablePage> {
  const [first, ...steps] = key.split('/').map(Number);
  let table = (await tablesOf(node)).at(first);
  for (let at = 0; table && at < steps.length; at += 2)
    table = await table.row(steps[at]).table(table.columns[steps[at + 1]].name);
  if (!table) throw new CrikitError('argument', 'there is no such table');
  const { name, rowCount } = table;
  const columns = table.columns.map((column) => column.name);
  const rows = [];
  for (let index = firstRow; index < Math.min(rowCount, firstRow + PAGE_ROWS); index++) {
    const row = table.row(index);
    rows.push(await Promise.all(columns.map((column, at) => cellOf(row, column, `${key}/${index}/${at}`))));
  }
  return { name, rowCount, columns, rows };
}
