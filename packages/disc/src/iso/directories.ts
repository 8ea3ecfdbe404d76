import {
  checkLimit,
  checkpoint,
  CrikitError,
  decodeName,
  hasSignature,
  readWithSchema,
  type TaskOptions,
} from '@crikit/core';
import { IsoVolume } from '@crikit/parsers/iso_volume';
import { checkFileCount, MAX_DEPTH, MAX_DIRECTORY_BYTES } from '../disc-container.js';
import { SECTOR_BYTES } from '../sectors/raw-sector.js';
import { type Medium, sectorsAt } from '../sectors/tracks.js';

export const FORMAT = 'iso';
const FLAGS = { directory: 2, associated: 4, goesOn: 0x80 };
/** CD-XA's attributes for form 2 and for interleaved files, and for a pointer to an audio track. */
const [XA_STREAM, XA_AUDIO] = [0x30, 0x40];

export interface Extent {
  sector: number;
  size: number;
}

/** What one tree says of a file. */
export interface Listing extends Extent {
  path: string;
  /** Where it says so, at 2,048 bytes for each sector. */
  position: number;
}

export interface FileRecord extends Listing {
  /** The extents after the first, of a file of over 4 GiB. */
  more: Extent[];
  kind?: 'stream' | 'audio' | 'interleaved' | 'attributed';
}

/** A directory tree. */
export interface Tree {
  files: FileRecord[];
  /** Its directories, and files that it does not show. */
  reserved: Extent[];
  /** The directories that cannot be read. */
  damage: { path: string; error: CrikitError }[];
}

export const sectorsFor = (size: number): number => Math.ceil(size / SECTOR_BYTES);

export const recordAt = (bytes: Uint8Array, offset: number): IsoVolume.DirectoryRecord =>
  readWithSchema(bytes, { format: FORMAT, offset }, (stream) => new IsoVolume.DirectoryRecord(stream));

const JOLIET = /* @__PURE__ */ new TextDecoder('utf-16be');

/** A name without its version, and without the dot that ISO 9660 gives a file with no extension. */
function nameOf({ name }: IsoVolume.DirectoryRecord, isJoliet: boolean): string {
  return (isJoliet ? JOLIET.decode(name) : decodeName(name)).replace(/\.?;\d*$/, '').replace(/[/\\]/g, '_') || '_';
}

function kindOf({ systemUse, unitSize, attributeSectors }: IsoVolume.DirectoryRecord): FileRecord['kind'] {
  const attributes = hasSignature(systemUse, 'XA', 6) ? systemUse[4] : 0;
  if (attributes & (XA_AUDIO | XA_STREAM)) return attributes & XA_AUDIO ? 'audio' : 'stream';
  return unitSize > 0 ? 'interleaved' : attributeSectors > 0 ? 'attributed' : undefined;
}

const startsDirectory = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] !== 0 && bytes[at + 32] === 1 && bytes[at + 33] === 0;

/** A directory's bytes up to where another begins. One whose size is overstated would list that one's files as its own. */
function ownPartOf(bytes: Uint8Array): Uint8Array {
  let end = SECTOR_BYTES;
  while (end < bytes.length && !startsDirectory(bytes, end)) end += SECTOR_BYTES;
  return bytes.subarray(0, end);
}

/** A directory's records and their offsets, but for the two that stand for itself and its parent. */
function* recordsIn(bytes: Uint8Array, start: number): Generator<[IsoVolume.DirectoryRecord, number]> {
  if (!startsDirectory(bytes, 0)) throw new CrikitError('malformed', 'it does not start as a directory does');
  for (let at = 0; at < bytes.length; at = bytes[at] === 0 ? SECTOR_BYTES * sectorsFor(at + 1) : at + bytes[at]) {
    if (bytes[at] === 0) continue;
    const record = recordAt(bytes.subarray(at, at + bytes[at]), start + at);
    if (record.name.length !== 1 || record.name[0] > 1) yield [record, start + at];
  }
}

/** Reads a tree. A directory that is damaged costs only what is in it. */
export async function readTree(
  medium: Medium,
  root: Extent,
  isJoliet: boolean,
  { signal }: TaskOptions,
): Promise<Tree> {
  const tree: Tree = { files: [], reserved: [], damage: [] };
  const entered = new Set<number>();
  let totalBytes = 0;

  function lose(path: string, code: CrikitError['code'], fault: string): void {
    tree.damage.push({
      path,
      error: new CrikitError(code, `the directory ${path || '/'} ${fault}`, { format: FORMAT }),
    });
    checkFileCount(tree.damage.length, FORMAT);
  }

  async function enter(path: string, { sector, size }: Extent, depth: number): Promise<void> {
    if (entered.has(sector)) {
      lose(path, 'malformed', 'leads back to another, in a loop');
      return;
    }
    if (depth > MAX_DEPTH) {
      lose(path, 'limit', `is more than ${MAX_DEPTH} deep`);
      return;
    }
    const source = sectorsAt(medium, sector, size);
    if (source.size === 0) {
      lose(path, 'truncated', 'lies outside the image');
      return;
    }
    if (source.size > MAX_DIRECTORY_BYTES) {
      lose(path, 'limit', `claims ${size} bytes`);
      return;
    }
    entered.add(sector);
    tree.reserved.push({ sector, size: source.size });
    checkLimit('the size of the directories', (totalBytes += source.size), MAX_DIRECTORY_BYTES, { format: FORMAT });
    await checkpoint({ signal }, 0);
    const [bytes, folders] = [await source.read(0, source.size), [] as [string, Extent][]];
    let unfinished: FileRecord | undefined;
    try {
      for (const [record, position] of recordsIn(ownPartOf(bytes), sector * SECTOR_BYTES)) {
        const own = path + (path && '/') + nameOf(record, isJoliet);
        const extent = { sector: record.sector + record.attributeSectors, size: record.dataSize };
        if (record.attributeSectors > 0)
          tree.reserved.push({ sector: record.sector, size: record.attributeSectors * SECTOR_BYTES });
        if (record.flags & FLAGS.directory) folders.push([own, extent]);
        else if (record.flags & FLAGS.associated) tree.reserved.push(extent);
        else if (unfinished?.path === own) unfinished.more.push(extent);
        else tree.files.push((unfinished = { path: own, ...extent, position, more: [], kind: kindOf(record) }));
        if (!(record.flags & FLAGS.goesOn)) unfinished = undefined;
      }
      if (source.size < size) lose(path, 'truncated', 'is cut short');
    } catch (error) {
      if (!(error instanceof CrikitError)) throw error;
      lose(
        path,
        source.size < size ? 'truncated' : 'malformed',
        source.size < size ? 'is cut short' : `is damaged: ${error.reason}`,
      );
    }
    checkFileCount(tree.files.length + tree.reserved.length + folders.length, FORMAT);
    for (const [own, extent] of folders) await enter(own, extent, depth + 1);
  }

  await enter('', root, 0);
  return tree;
}
