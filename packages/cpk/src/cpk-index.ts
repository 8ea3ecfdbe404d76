import { alignUp, type ByteSource, checkLimit, CrikitError, LIMITS } from '@crikit/core';
import type { UtfRow, UtfTable } from '@crikit/utf';
import { FORMAT, readSection, type Section, type SectionKind, TAGS } from './sections.js';

/** A file as the tables describe it. */
export interface Listed {
  /** Its place in the archive's list: its row of the TOC, or without one its rank by id. */
  index: number;
  id: number | undefined;
  path: string | null;
  offset: number;
  storedSize: number;
  size: number;
  checksum: number | undefined;
}

/** The two tables of an ITOC that has sizes: for those that fit in 16 bits, and for the others. */
export interface SizeTables {
  DataL: UtfTable | undefined;
  DataH: UtfTable | undefined;
}

/** All that an archive's tables say. */
export interface CpkIndex {
  source: ByteSource;
  header: Section;
  facts: UtfRow;
  sections: Partial<Record<SectionKind, Section>>;
  sizeTables: SizeTables | undefined;
  files: Listed[];
  alignment: number;
  contentOffset: number;
  /** Why the dates or the groups cannot be read. The files can be without them. */
  damage: CrikitError[];
}

const NO_TEXT = '<NULL>';

function toListed(row: UtfRow, offset: number, path: string | null): Listed {
  const storedSize = row.integer('FileSize') ?? 0;
  if (storedSize < 0 || offset < 0)
    throw new CrikitError('malformed', `file ${row.index} has a negative size or offset`, { format: FORMAT });
  const size = row.integer('ExtractSize') || storedSize;
  return { index: row.index, id: row.integer('ID'), path, offset, storedSize, size, checksum: row.integer('CRC') };
}

function filesByName({ table, offset }: Section, contentOffset: number): Listed[] {
  for (const column of table.rowCount > 0 ? ['FileName', 'FileSize', 'FileOffset'] : [])
    if (!table.column(column))
      throw new CrikitError('malformed', `the TOC has no ${column}`, { format: FORMAT, offset });
  const base = Math.min(offset, contentOffset || offset);
  return Array.from(table.rows(), (row) => {
    const folder = row.text('DirName');
    const name = row.text('FileName') ?? '';
    // Joining gives one flat string, where adding would keep the parts too.
    return toListed(
      row,
      base + (row.integer('FileOffset') ?? 0),
      folder && folder !== NO_TEXT ? [folder, name].join('/') : name,
    );
  });
}

function filesById({ DataL, DataH }: SizeTables, contentOffset: number, alignment: number): Listed[] {
  const files = [DataL, DataH].flatMap((table) => Array.from(table?.rows() ?? [], (row) => toListed(row, 0, null)));
  let end = contentOffset;
  for (const [index, file] of files.sort((a, b) => (a.id ?? 0) - (b.id ?? 0)).entries()) {
    [file.index, file.offset] = [index, index === 0 ? end : alignUp(end, alignment)];
    end = file.offset + file.storedSize;
  }
  return files;
}

async function readTables(source: ByteSource): Promise<CpkIndex> {
  const header = await readSection(source, 0, 'CPK ');
  const facts = header.table.row(0);
  const sections: CpkIndex['sections'] = {};
  const damage: CrikitError[] = [];
  for (const kind of ['Toc', 'Itoc', 'Etoc', 'Gtoc'] as const) {
    const offset = facts.integer(`${kind}Offset`);
    try {
      if (offset) sections[kind] = await readSection(source, offset, TAGS[kind]);
    } catch (error) {
      const isNeeded = kind === 'Toc' || (kind === 'Itoc' && !sections.Toc);
      if (isNeeded || !(error instanceof CrikitError) || error.code === 'io') throw error;
      damage.push(error);
    }
  }

  const ids = sections.Itoc?.table.column('DataL') && sections.Itoc.table.row(0);
  const sizeTables = ids && { DataL: await ids.table('DataL'), DataH: await ids.table('DataH') };
  const alignment = Math.max(1, facts.integer('Align') ?? 1);
  const contentOffset = Math.max(0, facts.integer('ContentOffset') ?? 0);
  const files = sections.Toc
    ? filesByName(sections.Toc, contentOffset)
    : sizeTables && filesById(sizeTables, contentOffset, alignment);
  if (!files) throw new CrikitError('malformed', 'the header leads to no list of files', { format: FORMAT });
  checkLimit('the number of files', files.length, LIMITS.entries, { format: FORMAT });
  return { source, header, facts, sections, sizeTables, files, alignment, contentOffset, damage };
}

/** Opening and checking an archive both need its index, which may take many megabytes. */
const indexes = new WeakMap<ByteSource, CpkIndex>();

/** Reads an archive's tables, and none of its files. */
export async function readIndex(source: ByteSource): Promise<CpkIndex> {
  const index = indexes.get(source) ?? (await readTables(source));
  indexes.set(source, index);
  return index;
}
