// Small disc images, written with none of crikit's code but for the codes of raw sectors.
import { sealSector } from '@crikit/disc/internal';

const SECTOR = 2048;
const padded = (bytes: Uint8Array, unit = SECTOR): Buffer =>
  Buffer.concat([bytes], unit * Math.ceil(bytes.length / unit));

function both(value: number, size = 4): Buffer {
  const bytes = Buffer.alloc(2 * size);
  bytes.writeUIntLE(value, 0, size);
  bytes.writeUIntBE(value, size, size);
  return bytes;
}

function record(name: string, sector: number, size: number, flags: number): Buffer {
  const fields = [Buffer.alloc(2), both(sector), both(size), Buffer.of(100, 1, 1, 0, 0, 0, 0, flags, 0, 0), both(1, 2)];
  const bytes = padded(Buffer.concat([...fields, Buffer.of(name.length), Buffer.from(name, 'latin1')]), 2);
  bytes[0] = bytes.length;
  return bytes;
}

/** How an image's sectors are numbered, and how many blank ones lie before its files and after them. */
export interface IsoShape {
  origin?: number;
  gap?: number;
  padding?: number;
}

/** An ISO 9660 image without path tables. Its files are in the root or in a folder there, and each directory is a sector. */
export function syntheticIso(
  files: Record<string, Uint8Array>,
  { origin = 0, gap = 0, padding = 0 }: IsoShape = {},
): Uint8Array {
  const folderOf = (path: string): string => path.slice(0, Math.max(0, path.indexOf('/')));
  const folders = [...new Set(['', ...Object.keys(files).map(folderOf)])];
  const root = origin + 18;
  const records = folders.map((_folder, at) => [record('\0', root + at, SECTOR, 2), record('\x01', root, SECTOR, 2)]);
  records[0].push(...folders.slice(1).map((name, at) => record(name, root + 1 + at, SECTOR, 2)));
  let sector = root + folders.length + gap;
  for (const [path, { length }] of Object.entries(files)) {
    records[folders.indexOf(folderOf(path))].push(record(`${path.slice(path.indexOf('/') + 1)};1`, sector, length, 0));
    sector += Math.ceil(length / SECTOR);
  }
  const primary = padded(Buffer.from('\x01CD001\x01'.padEnd(40) + 'GAME'.padEnd(32), 'latin1'));
  both(sector + padding - origin).copy(primary, 80);
  both(SECTOR, 2).copy(primary, 128);
  records[0][0].copy(primary, 156);
  const parts = [
    Buffer.alloc(16 * SECTOR, 'boot'),
    primary,
    Buffer.from('\xffCD001\x01', 'latin1'),
    ...records.map((own) => Buffer.concat(own)),
  ];
  return new Uint8Array(
    Buffer.concat(
      [...parts, Buffer.alloc(gap * SECTOR), ...Object.values(files), Buffer.alloc(padding * SECTOR)].map((part) =>
        padded(part),
      ),
    ),
  );
}

/** Plain sectors as raw ones. */
export function rawSectors(image: Uint8Array, mode: 1 | 2, first = 0): Uint8Array {
  const raw = new Uint8Array((image.length / SECTOR) * 2352);
  for (let at = 0; at < image.length / SECTOR; at++)
    sealSector(
      raw.subarray(2352 * at, 2352 * (at + 1)),
      first + at,
      mode,
      image.subarray(SECTOR * at, SECTOR * (at + 1)),
    );
  return raw;
}

export function syntheticCvm(image: Uint8Array, flags = 0): Uint8Array {
  const header = Buffer.alloc(3 * SECTOR);
  const size = header.length + image.length;
  header.write('CVMH');
  header.write('ROFS', 0x34);
  header.write('ZONE', 0x800);
  const numbers = {
    0x08: 0x7f4,
    0x20: size,
    0x30: flags,
    0x80: 1,
    0x88: 3,
    0x100: 1,
    0x808: size - 0x80c,
    0x818: SECTOR,
    0x81c: SECTOR,
    0x820: 2,
    0x828: SECTOR,
    0x82c: 3,
    0x834: image.length,
  };
  for (const [offset, value] of Object.entries(numbers)) header.writeUInt32BE(value, Number(offset));
  return new Uint8Array(Buffer.concat([header, image]));
}

/** A GameCube image with its files in the folder `audio`, and `slack` bytes of noise after each. */
export function syntheticGameCube(files: Record<string, Uint8Array>, slack = 0): Uint8Array {
  const [program, tableOffset] = [0x2500, 0x2800];
  const head = Buffer.alloc(0x3000);
  const names = ['audio', ...Object.keys(files)];
  const count = names.length + 1;
  const words = (offset: number, ...values: number[]): void =>
    values.forEach((value, at) => head.writeUInt32BE(value, offset + 4 * at));
  head.write('GCKE01');
  head.write('A made game', 0x20);
  const tableSize = 12 * count + head.write(`${names.join('\0')}\0`, tableOffset + 12 * count);
  words(0x1c, 0xc2339f3d);
  words(0x420, program, tableOffset, tableSize, tableSize);
  words(0x2454, 0x40);
  words(program, 0x100);
  words(program + 0x90, 0x80);
  words(tableOffset, 0x1000000, 0, count, 0x1000000, 0, count);
  const bodies = Object.values(files).map((bytes) => padded(Buffer.concat([bytes, Buffer.alloc(slack, 'noise')]), 32));
  let offset = head.length;
  for (const [at, { length }] of Object.values(files).entries()) {
    words(tableOffset + 12 * (at + 2), names.slice(0, at + 1).join('\0').length + 1, offset, length);
    offset += bodies[at].length;
  }
  return new Uint8Array(Buffer.concat([head, ...bodies]));
}
