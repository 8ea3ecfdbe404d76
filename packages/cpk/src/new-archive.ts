import { type ByteSource, latin1, toSource } from '@crikit/core';
import { assemble } from '@crikit/core/internal';
import { createUtf, type UtfType } from '@crikit/utf';
import { toSection } from './sections.js';

const SECTOR_BYTES = 2048;
const COPYRIGHT = '(c)CRI';
const NAMES_ONLY = 1;

/** CRI's reader goes by their order, so all those of version 7.14 are here. */
const HEADER_COLUMNS: Record<string, UtfType> = {
  UpdateDateTime: 'u64',
  FileSize: 'u64',
  ContentOffset: 'u64',
  ContentSize: 'u64',
  TocOffset: 'u64',
  TocSize: 'u64',
  TocCrc: 'u32',
  HtocOffset: 'u64',
  HtocSize: 'u64',
  EtocOffset: 'u64',
  EtocSize: 'u64',
  ItocOffset: 'u64',
  ItocSize: 'u64',
  ItocCrc: 'u32',
  GtocOffset: 'u64',
  GtocSize: 'u64',
  GtocCrc: 'u32',
  HgtocOffset: 'u64',
  HgtocSize: 'u64',
  EnabledPackedSize: 'u64',
  EnabledDataSize: 'u64',
  TotalDataSize: 'u64',
  Tocs: 'u32',
  Files: 'u32',
  Groups: 'u32',
  Attrs: 'u32',
  TotalFiles: 'u32',
  Directories: 'u32',
  Updates: 'u32',
  Version: 'u16',
  Revision: 'u16',
  Align: 'u16',
  Sorted: 'u16',
  EnableFileName: 'u16',
  EID: 'u16',
  CpkMode: 'u32',
  Tvers: 'text',
  Comment: 'text',
  Codec: 'u32',
  DpkItoc: 'u32',
  EnableTocCrc: 'u16',
  EnableFileCrc: 'u16',
  CrcMode: 'u32',
  CrcTable: 'data',
};
const TOC_COLUMNS: Record<string, UtfType> = {
  DirName: 'text',
  FileName: 'text',
  FileSize: 'u32',
  ExtractSize: 'u32',
  FileOffset: 'u64',
  ID: 'u32',
  UserString: 'text',
};

/** An archive without files, which finds them by name. Its text is Shift-JIS, as in CRI's, unless `isUtf8`. */
export async function emptyArchive(isUtf8: boolean): Promise<ByteSource> {
  const encoding = isUtf8 ? 'utf-8' : 'shift-jis';
  const toc = toSection('TOC ', await createUtf({ name: 'CpkTocInfo', columns: TOC_COLUMNS, rows: [], encoding }));
  const zeros = [
    'ContentSize',
    'EnabledPackedSize',
    'EnabledDataSize',
    'Files',
    'Groups',
    'Attrs',
    'Codec',
    'DpkItoc',
    'EnableTocCrc',
    'EnableFileCrc',
    'CrcMode',
  ];
  const row = {
    ...Object.fromEntries(zeros.map((name) => [name, 0])),
    ...{ UpdateDateTime: 1, ContentOffset: 2 * SECTOR_BYTES, TocOffset: SECTOR_BYTES, TocSize: toc.size },
    ...{ Version: 7, Revision: 14, Align: SECTOR_BYTES, Sorted: 1, EnableFileName: 1, CpkMode: NAMES_ONLY },
    ...{ Tvers: 'crikit', CrcTable: new Uint8Array() },
  };
  const header = toSection(
    'CPK ',
    await createUtf({ name: 'CpkHeader', columns: HEADER_COLUMNS, rows: [row], encoding }),
  );
  return assemble(2 * SECTOR_BYTES, [
    { offset: 0, source: header },
    { offset: SECTOR_BYTES - COPYRIGHT.length, source: toSource(latin1(COPYRIGHT)) },
    { offset: SECTOR_BYTES, source: toc },
  ]);
}
