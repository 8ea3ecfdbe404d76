import { type ByteSource, CrikitError, viewOf } from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { CELL_BYTES, type UtfColumn, type UtfValue } from './columns.js';
import type { StringPool } from './strings.js';
import type { UtfTable } from './table.js';

/** What can be put in a cell. Bytes may be an array, and a whole number of any size a number or a bigint. */
export type UtfInput = UtfValue | Uint8Array;

function refusal(table: UtfTable, { name, type }: UtfColumn, value: UtfInput, code: 'argument' | 'limit'): CrikitError {
  const shown = typeof value === 'object' ? 'bytes' : typeof value === 'string' ? 'text' : String(value);
  const reason = `${name} in the ${table.name} table is of type ${type}, and cannot hold ${shown}`;
  return new CrikitError(code, reason, { format: table.where.format });
}

/** The bytes that are to go into a data cell. */
export function dataFor(table: UtfTable, column: UtfColumn, value: UtfInput): ByteSource {
  if (typeof value === 'object') return checkedSource(value);
  throw refusal(table, column, value, 'argument');
}

/** Stores any value but data in the bytes of its cell. */
export function storeCell(
  cell: Uint8Array,
  table: UtfTable,
  column: UtfColumn,
  value: UtfInput,
  strings: StringPool,
): void {
  const { type } = column;
  const isNumber = typeof value === 'number';
  if (type === 'text' && typeof value === 'string') viewOf(cell).setUint32(0, strings.add(value));
  else if (type === 'guid' && value instanceof Uint8Array && value.length === CELL_BYTES.guid) cell.set(value);
  else if (type === 'f32' && isNumber) viewOf(cell).setFloat32(0, value);
  else if (type === 'f64' && isNumber) viewOf(cell).setFloat64(0, value);
  else if (/^[us]/.test(type) && (typeof value === 'bigint' || (isNumber && Number.isInteger(value)))) {
    let rest = BigInt(value);
    if (BigInt[type.startsWith('u') ? 'asUintN' : 'asIntN'](8 * cell.length, rest) !== rest)
      throw refusal(table, column, value, 'limit');
    for (let at = cell.length - 1; at >= 0; at--, rest >>= 8n) cell[at] = Number(rest & 0xffn);
  } else throw refusal(table, column, value, 'argument');
}
