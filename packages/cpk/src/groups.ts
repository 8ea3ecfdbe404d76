// A GTOC chains the files of each group. Only the simplest is understood well enough to be written: that of an archive
// made without groups, in which one group has every file.
import { type ByteSource, CrikitError } from '@crikit/core';
import { editUtf, type UtfTable, writeUtf } from '@crikit/utf';
import { FORMAT } from './sections.js';

export const FIXED_LIST_HINT = 'Replace files only, or delete crikit.json to build a new archive that has only names.';

/**
 * The GTOC for another list of files.
 *
 * @param dataOrder The files' rows in the TOC, in the order that their bytes lie in.
 */
export async function regroup(gtoc: UtfTable, dataOrder: readonly number[]): Promise<ByteSource> {
  const row = gtoc.row(0);
  const links = await row.table('Fdata');
  if (
    !links ||
    row.integer('Glink') !== 2 ||
    (row.integer('Attr') ?? 0) > 1 ||
    links.rowCount !== 1 + (links.row(0).integer('SortFlink') ?? 0)
  ) {
    const reason = "files cannot be added or removed, since the archive's groups list them";
    throw new CrikitError('unsupported', reason, { format: FORMAT, hint: FIXED_LIST_HINT });
  }
  const linkOf: number[] = [];
  for (const [at, file] of dataOrder.entries()) linkOf[file] = at + 1;
  const rows = [
    { like: 0, values: { SortFlink: dataOrder.length } },
    ...dataOrder.map((file, at) => ({
      values: { Next: at + 1 < dataOrder.length ? at + 2 : 0, Child: file, SortFlink: linkOf[at] },
    })),
  ];
  return editUtf(gtoc, new Map([[0, { Flink: rows.length, Fdata: writeUtf(links, rows) }]]));
}
