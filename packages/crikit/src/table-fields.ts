import { CrikitError, plural } from '@crikit/core';
import { isUtf, type UtfRow, type UtfTable } from '@crikit/utf';
import { type FieldNode, showBytes, SHOWN_BYTES } from './field-node.js';

/** A CSB has tables three deep. Cells may point at the same bytes, so both the depth and the work are bounded. */
const MAX_DEPTH = 4;
const MAX_CELLS_READ = 20_000;

type Shown = Pick<FieldNode, 'value' | 'children'>;

/** Reads the data cells beforehand, since a field's children are asked for without waiting. */
class Reader {
  #cellsLeft = MAX_CELLS_READ;

  async #show(row: UtfRow, column: string, depth: number): Promise<Shown> {
    try {
      const bytes = row.value(column);
      if (typeof bytes !== 'object' || bytes.size === 0) return { value: '(empty)', children: null };
      const start = await bytes.read(0, SHOWN_BYTES);
      const table = isUtf(start) && depth < MAX_DEPTH ? await row.table(column) : undefined;
      return table ? await this.describe(table, depth + 1) : { value: showBytes(start, bytes.size), children: null };
    } catch (error) {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      return { value: `not read: ${error.reason}`, children: null };
    }
  }

  async describe(table: UtfTable, depth: number): Promise<Shown> {
    const { fields, rowCount, where } = table;
    const dataFields = fields.filter(({ type }) => type === 'data' || type === 'guid');
    const shown = new Map<string, Shown>();
    for (let index = 0; index < rowCount && dataFields.length > 0 && this.#cellsLeft > 0; index++)
      for (const { name } of dataFields)
        if (this.#cellsLeft-- > 0) shown.set(`${index} ${name}`, await this.#show(table.row(index), name, depth));

    function cellsOf(index: number): FieldNode[] {
      const row = table.row(index);
      return fields.map((field): FieldNode => {
        const { name, type, storage } = field;
        const [start, isData] = [table.cellOffset(field, index), dataFields.includes(field)];
        const value = isData ? undefined : row.value(name);
        const plain =
          typeof value === 'number' || typeof value === 'bigint' ? String(value) : JSON.stringify(row.text(name) ?? '');
        const content = isData
          ? (shown.get(`${index} ${name}`) ?? { value: '(bytes)', children: null })
          : { value: plain, children: null };
        const doc = `A cell of type ${type}${storage === 'rows' ? '' : storage === 'constant' ? ', the same in every row' : ', which is not stored'}.`;
        const place =
          start === undefined ? { offset: null, size: 0 } : { offset: where.offset + start, size: field.size };
        return { name, doc, ...place, isList: false, ...content };
      });
    }
    const unplaced = { doc: '', offset: null, size: 0 };
    const rows = (first = 0, count = rowCount): FieldNode[] =>
      Array.from({ length: Math.max(0, Math.min(count, rowCount - first)) }, (_row, at) => ({
        ...{ ...unplaced, name: `[${first + at}]`, value: '', isList: false },
        children: () => attempt(() => cellsOf(first + at)),
      }));
    return {
      value: `table ${JSON.stringify(table.name)}, ${plural(rowCount, 'row')}${table.isMasked ? ', masked' : ''}`,
      children: () => [{ ...unplaced, name: 'rows', value: `${rowCount} items`, isList: true, children: rows }],
    };
  }
}

function unread(error: unknown): FieldNode[] {
  if (!(error instanceof CrikitError) || error.code === 'io') throw error;
  return [
    {
      name: '(the rest)',
      doc: '',
      offset: null,
      size: 0,
      value: `not read: ${error.reason}`,
      isList: false,
      children: null,
    },
  ];
}

function attempt(read: () => FieldNode[]): FieldNode[] {
  try {
    return read();
  } catch (error) {
    return unread(error);
  }
}

/** @UTF tables by their rows and columns, with the tables in their cells. */
export async function tableFields(tables: Promise<UtfTable[]>): Promise<FieldNode[]> {
  const [reader, nodes] = [new Reader(), [] as FieldNode[]];
  try {
    for (const table of await tables) {
      const place = { offset: table.where.offset, size: table.source.size };
      nodes.push({ name: table.name, doc: '', ...place, isList: false, ...(await reader.describe(table, 1)) });
    }
    return nodes;
  } catch (error) {
    return [...nodes, ...unread(error)];
  }
}
