// Tests and the fuzzer build their archives here, apart from the code that reads and edits them.
import { type Cell, utfTable } from './bank.js';

/** A file of {@link syntheticCpk}. */
export interface CpkFile {
  path?: string;
  /** As it is stored. Files with the very same array are stored once. */
  data: Uint8Array;
  /** Its size when unpacked, if it is compressed. */
  size?: number;
}

/** How {@link syntheticCpk} lays an archive out. */
export interface CpkShape {
  alignment?: number;
  isMasked?: boolean;
  /** Has the list of files follow their bytes. */
  isListLast?: boolean;
  hasChecksums?: boolean;
  /** With names, adds the list that leads from ids to them. */
  hasIdList?: boolean;
}

const SECTOR_BYTES = 2048;

export function masked(table: Uint8Array): Uint8Array {
  let mask = 0x5f;
  return table.map((byte) => {
    const result = byte ^ mask;
    mask = (mask * 0x15) % 256;
    return result;
  });
}

export function cpkChecksum(bytes: Uint8Array, start = 0): number {
  return 0xffffffff - (bytes.reduce((sum, byte) => (sum * 769 + byte) % 2 ** 32, start) || 1);
}

/** A CPK that finds its files by name, or if they have none by id. Ids count from 0. */
export function syntheticCpk(files: readonly CpkFile[], shape: CpkShape = {}): Uint8Array {
  const { alignment = 32, isMasked, isListLast, hasChecksums, hasIdList } = shape;
  const align = (size: number): number => Math.ceil(size / alignment) * alignment;
  const hasNames = files[0].path !== undefined;
  const places = new Map<Uint8Array, number>();
  let contentSize = 0;
  for (const { data } of files)
    if (!places.has(data)) places.set(data, (contentSize += align(data.length)) - align(data.length));

  const sizes = ({ data, size = data.length }: CpkFile, id: number): Record<string, Cell> => ({
    ...{ ID: id, FileSize: BigInt(data.length), ExtractSize: BigInt(size) },
    ...(hasChecksums && { CRC: BigInt(cpkChecksum(data)) }),
  });
  const toc = (base: number): Uint8Array =>
    utfTable(
      'CpkTocInfo',
      files.map((file, id) => {
        const [, DirName = '', FileName = ''] = /^(?:(.*)\/)?(.*)$/s.exec(file.path ?? '') as (string | undefined)[];
        return { DirName, FileName, FileOffset: BigInt(base + (places.get(file.data) ?? 0)), ...sizes(file, id) };
      }),
    );
  const itoc = hasNames
    ? hasIdList &&
      utfTable(
        'CpkExtendId',
        files.map((_file, id) => ({ ID: id, TocIndex: id })),
      )
    : utfTable('CpkItocInfo', [
        {
          FilesL: 0n,
          FilesH: BigInt(files.length),
          DataL: new Uint8Array(),
          DataH: utfTable('CpkItocH', files.map(sizes)),
        },
      ]);
  const [tocSize, itocSize] = [hasNames ? 16 + toc(0).length : 0, itoc ? 16 + itoc.length : 0];
  const listsSize = align(tocSize) + align(itocSize);
  const [listsAt, contentAt] = isListLast
    ? [SECTOR_BYTES + contentSize, SECTOR_BYTES]
    : [SECTOR_BYTES, SECTOR_BYTES + listsSize];
  const names = toc(isListLast ? 0 : listsSize);
  const total = (sizeOf: (file: CpkFile) => number): number => files.reduce((sum, file) => sum + sizeOf(file), 0);
  const facts = {
    ...{ FileSize: SECTOR_BYTES + listsSize + contentSize, ContentOffset: contentAt, ContentSize: contentSize },
    ...{
      TocOffset: hasNames ? listsAt : 0,
      TocSize: tocSize,
      TocCrc: hasNames && hasChecksums ? cpkChecksum(names, 0xdeadbeef) : 0,
    },
    ...{
      ItocOffset: itoc ? listsAt + align(tocSize) : 0,
      ItocSize: itocSize,
      Files: files.length,
      Align: alignment,
      Sorted: 0,
    },
    ...{
      EnabledPackedSize: total(({ data, size }) => size ?? data.length),
      EnabledDataSize: total(({ data }) => data.length),
    },
  };

  const bytes = Buffer.alloc(facts.FileSize);
  function put(tag: string, table: Uint8Array, offset: number): void {
    bytes.write(tag, offset);
    bytes.writeUInt32LE(isMasked ? 0 : 0xff, offset + 4);
    bytes.writeUInt32LE(table.length, offset + 8);
    bytes.set(isMasked ? masked(table) : table, offset + 16);
  }
  put(
    'CPK ',
    utfTable('CpkHeader', [Object.fromEntries(Object.entries(facts).map(([name, value]) => [name, BigInt(value)]))]),
    0,
  );
  bytes.write('(c)CRI', SECTOR_BYTES - 6);
  if (hasNames) put('TOC ', names, listsAt);
  if (itoc) put('ITOC', itoc, facts.ItocOffset);
  for (const [data, offset] of places) bytes.set(data, contentAt + offset);
  return new Uint8Array(bytes);
}
