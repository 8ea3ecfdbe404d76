// The tables that list an archive's files, written again for a new list.
import { type ByteSource, CrikitError } from '@crikit/core';
import { createUtf, editUtf, type UtfRowSource, type UtfTable, type UtfValues, writeUtf } from '@crikit/utf';
import { forColumnsOf } from '@crikit/utf/internal';
import type { SizeTables } from './cpk-index.js';
import { FORMAT } from './sections.js';
import { type Planned, storedSizeOf } from './stored-files.js';

const LARGEST_SMALL_SIZE = 0xffff;

const sizesOf = (file: Planned): UtfValues => ({
  FileSize: storedSizeOf(file),
  ExtractSize: file.size,
  CRC: file.checksum,
});

function namesOf(path: string): UtfValues {
  const cut = path.lastIndexOf('/');
  return { DirName: path.slice(0, Math.max(0, cut)), FileName: path.slice(cut + 1) };
}

/** @param offsetOf Gives a file's offset as the TOC counts it, unless that is the old one. */
export function writeToc(
  toc: UtfTable,
  files: readonly Planned[],
  offsetOf: (at: number) => number | undefined,
): ByteSource {
  const rows = files.map((file, at): UtfRowSource => {
    const { was, path, id, stored } = file;
    const values = { FileOffset: offsetOf(at) };
    if (was && !stored && path === was.path) return { like: was.index, values };
    const names = path === was?.path ? {} : namesOf(path ?? '');
    return {
      like: was?.index,
      values: forColumnsOf(toc, { ...values, ...names, ...(stored && sizesOf(file)), ID: id }),
    };
  });
  return writeUtf(toc, rows);
}

/** The ETOC has a row for each of the TOC's, and one more. A new file has no date. */
export function writeDates(etoc: UtfTable, files: readonly Planned[], oldCount: number): ByteSource {
  const likes = [
    ...files.map(({ was }) => was?.index),
    ...Array.from({ length: etoc.rowCount - oldCount }, (_row, at) => oldCount + at),
  ];
  return writeUtf(
    etoc,
    likes.map((like) => ({ like: like !== undefined && like < etoc.rowCount ? like : undefined })),
  );
}

const byId = <T extends { id: number | undefined }>(a: T, b: T): number => (a.id ?? 0) - (b.id ?? 0);

/** The ITOC that leads from ids to the TOC's rows. */
export function writeIdList(itoc: UtfTable, files: readonly Planned[]): ByteSource {
  const ids = files.map(({ id }, row) => ({ id, row })).sort(byId);
  return writeUtf(
    itoc,
    ids.map(({ id, row }) => ({ values: { ID: id, TocIndex: row } })),
  );
}

/** The ITOC that has sizes. A file that has changed goes into the table that its size calls for. */
export async function writeSizeList(
  itoc: UtfTable,
  tables: SizeTables,
  files: readonly Planned[],
): Promise<ByteSource> {
  const ids = new Set(files.map(({ id }) => id));
  if (ids.has(undefined) || ids.size < files.length)
    throw new CrikitError('malformed', 'the archive finds its files by id, but not every file has one of its own', {
      format: FORMAT,
    });
  const rowsOf = (table: UtfTable | undefined): Map<number | undefined, number> =>
    new Map(Array.from(table?.rows() ?? [], (row) => [row.integer('ID'), row.index]));
  const old = { DataL: rowsOf(tables.DataL), DataH: rowsOf(tables.DataH) };
  const isSmall = ({ stored, size, id }: Planned): boolean => (stored ? size <= LARGEST_SMALL_SIZE : old.DataL.has(id));
  const values: Record<string, number | ByteSource> = {};
  for (const [half, type] of [
    ['L', 'u16'],
    ['H', 'u32'],
  ] as const) {
    const column = `Data${half}` as const;
    const table = tables[column];
    const rows = files
      .filter((file) => isSmall(file) === (half === 'L'))
      .sort(byId)
      .map((file) => ({
        like: old[column].get(file.id),
        values: file.stored ? { ...sizesOf(file), ID: file.id } : {},
      }));
    values[`Files${half}`] = rows.length;
    if (table)
      values[column] = writeUtf(
        table,
        rows.map((row) => ({ ...row, values: forColumnsOf(table, row.values) })),
      );
    else if (rows.length > 0) {
      const columns = { ID: 'u16', FileSize: type, ExtractSize: type } as const;
      values[column] = await createUtf({
        name: `CpkItoc${half}`,
        columns,
        rows: rows.map((row) => ({ ...row.values, CRC: undefined })),
      });
    }
  }
  return editUtf(itoc, new Map([[0, values]]));
}
