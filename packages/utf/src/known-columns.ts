import type { UtfTable } from './table.js';
import type { UtfValues } from './writer.js';

/** Leaves out the values for which a table has no column, since columns vary with its age. */
export function forColumnsOf(table: UtfTable, values: UtfValues): UtfValues {
  return Object.fromEntries(Object.entries(values).filter(([name]) => table.column(name)));
}
