// The UDF tree that a DVD has beside its ISO 9660 one. Only the form that mastering tools give such discs is understood:
// one partition, plain file entries and short extents.
import { alignUp, copyBytes, CrikitError, type Piece, readWithSchema, toSource, viewOf } from '@crikit/core';
import { UdfDescriptor } from '@crikit/parsers/udf_descriptor';
import { checkFileCount, MAX_DEPTH, MAX_DIRECTORY_BYTES } from '../disc-container.js';
import { SECTOR_BYTES } from '../sectors/raw-sector.js';
import { type Medium, readSector, sectorsAt } from '../sectors/tracks.js';
import { type Extent, FORMAT, type Listing, sectorsFor } from './directories.js';

const ANCHOR = 256;
const MAX_VOLUME_DESCRIPTORS = 64;
const TAG_BYTES = 16;
const MAX_EXTENT_BYTES = 2 ** 30 - SECTOR_BYTES;
const NAME_FLAGS = { directory: 2, deletedOrParent: 12 };
const NAME_FIELD_BYTES = 38;
/** The offsets of the fields that are written, as `udf_descriptor.ksy` has them. */
const AT = {
  checksum: 4,
  crc: 8,
  crcSize: 10,
  ownSector: 12,
  size: 56,
  sectorCount: 64,
  lenExtents: 172,
  attributes: 176,
  partitionSize: 192,
  integritySize: 84,
};

export interface Udf {
  files: Listing[];
  /** The partition's first sector and the one after its last. */
  start: number;
  end: number;
  /** The sectors that state its size, each with the field's offset. */
  sizeFields: [sector: number, offset: number][];
}

const parse = (bytes: Uint8Array): UdfDescriptor =>
  readWithSchema(bytes, { format: 'udf' }, (stream) => new UdfDescriptor(stream));

function need<Value>(value: Value | undefined | false): Value {
  if (value === undefined || value === false)
    throw new CrikitError('unsupported', 'the UDF tree has a form that is not known', { format: FORMAT });
  return value;
}

async function readFiles(medium: Medium, start: number, root: number): Promise<Listing[]> {
  const [files, entered] = [[] as Listing[], new Set<number>()];
  let totalBytes = 0;
  async function visit(path: string, block: number, isDirectory: boolean, depth: number): Promise<void> {
    const entry = need(parse(await readSector(medium, start + block)).asFile);
    need((entry.flags & 7) === 0);
    const [size, sector] = [
      entry.size + 2 ** 32 * entry.sizeHigh,
      start + (entry.extents.length >= 8 ? viewOf(entry.extents).getUint32(4, true) : 0),
    ];
    if (!isDirectory) {
      checkFileCount(files.push({ path, sector, size, position: (start + block) * SECTOR_BYTES }), FORMAT);
      return;
    }
    need(depth <= MAX_DEPTH && !entered.has(block) && (totalBytes += size) <= MAX_DIRECTORY_BYTES);
    entered.add(block);
    const bytes = await sectorsAt(medium, sector, size).read(0, size);
    for (let at = 0; at < bytes.length;) {
      const { flags, name, privateData, entry: place } = need(parse(bytes.subarray(at)).asName);
      at += alignUp(NAME_FIELD_BYTES + privateData.length + name.length, 4);
      const text = new TextDecoder(name[0] === 16 ? 'utf-16be' : 'utf-8').decode(name.subarray(1));
      if (!(flags & NAME_FLAGS.deletedOrParent))
        await visit(path + (path && '/') + text, place.sector, (flags & NAME_FLAGS.directory) !== 0, depth + 1);
    }
  }
  await visit('', root, true, 0);
  return files;
}

async function read(medium: Medium): Promise<Udf> {
  const { primary, spare } = need(parse(await readSector(medium, medium.origin + ANCHOR)).asAnchor);
  const sizeFields: Udf['sizeFields'] = [];
  let [partition, volume]: [UdfDescriptor.Partition?, UdfDescriptor.LogicalVolume?] = [];
  for (const { sector, size } of [primary, spare]) {
    for (let at = sector; at < sector + Math.min(sectorsFor(size), MAX_VOLUME_DESCRIPTORS); at++) {
      const { asPartition, asVolume } = parse(await readSector(medium, at));
      if (asPartition && !sizeFields.some(([other]) => other === at)) sizeFields.push([at, AT.partitionSize]);
      [partition, volume] = [partition ?? asPartition, volume ?? asVolume];
    }
  }
  const [{ start, sectorCount }, { top, partitionCount, integrityPlace }] = [need(partition), need(volume)];
  need(partitionCount === 1);
  if (parse(await readSector(medium, integrityPlace.sector)).asIntegrity)
    sizeFields.push([integrityPlace.sector, AT.integritySize]);
  const { rootDirectory: root } = need(parse(await readSector(medium, start + top.sector)).asFileSet);
  return { files: await readFiles(medium, start, root.sector), start, end: start + sectorCount, sizeFields };
}

/** Null if the tree is damaged, or of another form. */
export function readUdf(medium: Medium): Promise<Udf | null> {
  return read(medium).catch((error: unknown) => {
    if (!(error instanceof CrikitError) || error.code === 'io') throw error;
    return null;
  });
}

/** A descriptor from one sector, changed and with its checks made anew, as a piece for that sector or another. */
async function rewritten(
  medium: Medium,
  sector: number,
  change: (view: DataView, bytes: Uint8Array) => void,
  place = sector,
): Promise<Piece> {
  const bytes = copyBytes(await readSector(medium, sector));
  const view = viewOf(bytes);
  change(view, bytes);
  let crc = 0;
  for (const byte of bytes.subarray(TAG_BYTES, TAG_BYTES + view.getUint16(AT.crcSize, true))) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  view.setUint16(AT.crc, crc, true);
  bytes[AT.checksum] = bytes.subarray(0, TAG_BYTES).reduce((sum, byte) => sum + byte, -bytes[AT.checksum]);
  return { offset: place * SECTOR_BYTES, source: toSource(bytes) };
}

/** A file's entry, with another place and size. */
export function udfEntry(medium: Medium, udf: Udf, { position }: Listing, { sector, size }: Extent): Promise<Piece> {
  return rewritten(medium, position / SECTOR_BYTES, (view, bytes) => {
    const first = AT.attributes + need(parse(bytes).asFile).attributes.length;
    const count = Math.ceil(size / MAX_EXTENT_BYTES);
    need(first + 8 * count <= SECTOR_BYTES);
    bytes.fill(0, first);
    for (let at = 0; at < count; at++) {
      view.setUint32(first + 8 * at, Math.min(MAX_EXTENT_BYTES, size - at * MAX_EXTENT_BYTES), true);
      view.setUint32(first + 8 * at + 4, sector - udf.start + (at * MAX_EXTENT_BYTES) / SECTOR_BYTES, true);
    }
    view.setBigUint64(AT.size, BigInt(size), true);
    view.setBigUint64(AT.sectorCount, BigInt(sectorsFor(size)), true);
    view.setUint32(AT.lenExtents, 8 * count, true);
    view.setUint16(AT.crcSize, first + 8 * count - TAG_BYTES, true);
  });
}

/** The descriptors that make the partition reach up to a sector. */
export function udfPartition(medium: Medium, { start, sizeFields }: Udf, end: number): Promise<Piece[]> {
  return Promise.all(
    sizeFields.map(([sector, offset]) =>
      rewritten(medium, sector, (view) => view.setUint32(offset, end - start, true)),
    ),
  );
}

/** The anchor that a reader looks for on a disc's last sector. */
export const udfAnchor = (medium: Medium, sector: number): Promise<Piece> =>
  rewritten(medium, medium.origin + ANCHOR, (view) => view.setUint32(AT.ownSector, sector, true), sector);
