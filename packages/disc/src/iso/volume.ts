import { concatSources, CrikitError, decodeName, hasSignature, readWithSchema, type TaskOptions } from '@crikit/core';
import { IsoVolume } from '@crikit/parsers/iso_volume';
import { cutOff, type DiscFile } from '../disc-container.js';
import { RAW_BYTES, SECTOR_BYTES } from '../sectors/raw-sector.js';
import { cutSectors, type Medium, readSector, sectorsAt, storedSectors, trackAt } from '../sectors/tracks.js';
import { type Extent, type FileRecord, FORMAT, readTree, sectorsFor, type Tree } from './directories.js';
import { findTwins } from './twins.js';

export const FIRST_DESCRIPTOR = 16;
const MAX_DESCRIPTORS = 32;
const MAX_TREES = 4;
const PRIMARY = 1;
/** A stream's sectors are given from their subheaders on, as tools for such files take them. */
const STREAM_OFFSET = 16;

/** A file, with what each tree says of it. */
export interface IsoFile extends DiscFile {
  records: FileRecord[];
}

/** A volume descriptor, and its tree. */
export interface Described extends Tree {
  sector: number;
  facts: IsoVolume.Volume;
  isJoliet: boolean;
}

export interface Volume {
  medium: Medium;
  /** The primary one first. */
  trees: Described[];
  files: IsoFile[];
  label: string;
  hasUdf: boolean;
}

export async function hasVolumeAt(medium: Medium, origin: number): Promise<boolean> {
  return hasSignature(await readSector(medium, origin + FIRST_DESCRIPTOR), 'CD001', 1);
}

async function readDescriptors(medium: Medium, options: TaskOptions): Promise<Pick<Volume, 'trees' | 'hasUdf'>> {
  const trees: Described[] = [];
  let hasUdf = false;
  for (let at = 0, sector = medium.origin + FIRST_DESCRIPTOR; at < MAX_DESCRIPTORS; at++, sector++) {
    const bytes = await readSector(medium, sector);
    hasUdf ||= hasSignature(bytes, 'NSR0', 1);
    if (!hasSignature(bytes, 'CD001', 1)) {
      if (['BEA01', 'NSR0'].some((mark) => hasSignature(bytes, mark, 1))) continue;
      break;
    }
    const { kind, body: facts } = readWithSchema(
      bytes,
      { format: FORMAT, offset: sector * SECTOR_BYTES },
      (stream) => new IsoVolume.Descriptor(stream),
    );
    if (!facts || trees.length === MAX_TREES) continue;
    if (facts.sectorSize !== SECTOR_BYTES)
      throw new CrikitError('unsupported', `the volume has sectors of ${facts.sectorSize} bytes`, { format: FORMAT });
    const isJoliet = kind !== PRIMARY && hasSignature(facts.escapes, '%/');
    // Some discs repeat their primary descriptor.
    const isRepeat = trees.some((tree) => tree.facts.rootDirectory.sector === facts.rootDirectory.sector);
    const root = { sector: facts.rootDirectory.sector, size: facts.rootDirectory.dataSize };
    trees.push({
      sector,
      facts,
      isJoliet,
      ...(isRepeat ? { files: [], reserved: [], damage: [] } : await readTree(medium, root, isJoliet, options)),
    });
  }
  return { trees, hasUdf };
}

function toFile(medium: Medium, record: FileRecord, isOwnFile: boolean): IsoFile {
  const { path, sector, size, more, kind } = record;
  const [track, file] = [trackAt(medium, sector), { path, start: sector * SECTOR_BYTES, records: [record] }];
  const unread = (fault: string): IsoFile => ({
    ...file,
    source: sectorsAt(medium, sector, 0),
    damage: new CrikitError('unsupported', `${path} ${fault}`, { format: FORMAT }),
  });
  if (kind === 'audio') return unread('stands for an audio track, which crikit leaves as it is');
  if (kind === 'interleaved') return unread('is interleaved with other files, which crikit does not undo');
  if (kind === 'stream' && track?.mode === 2) {
    const source = cutSectors(
      storedSectors(track, sector, sectorsFor(size)),
      RAW_BYTES - STREAM_OFFSET,
      () => STREAM_OFFSET,
    );
    return {
      ...file,
      source,
      damage: cutOff(path, source, sectorsFor(size) * (RAW_BYTES - STREAM_OFFSET), FORMAT),
      fixed: 'it is a CD-XA stream',
    };
  }
  const extents: Extent[] = [record, ...more];
  const parts = extents.map((extent) => sectorsAt(medium, extent.sector, extent.size));
  const source = more.length > 0 ? concatSources(parts) : parts[0];
  const isInOnePiece = isOwnFile && track?.mode === 0 && more.length === 0;
  return {
    ...file,
    source,
    offset: isInOnePiece ? track.offset + (sector - track.first) * SECTOR_BYTES : undefined,
    damage: cutOff(
      path,
      source,
      extents.reduce((sum, extent) => sum + extent.size, 0),
      FORMAT,
    ),
    fixed:
      more.length > 0 ? 'it lies in several extents' : kind === 'attributed' ? 'it has extended attributes' : undefined,
  };
}

/**
 * Reads a volume's trees. Files go by their Joliet names where they have those.
 *
 * @param isOwnFile Whether the tracks lie in the very file that was opened.
 */
export async function readVolume(medium: Medium, isOwnFile: boolean, options: TaskOptions): Promise<Volume> {
  const { trees, hasUdf } = await readDescriptors(medium, options);
  if (trees.length === 0)
    throw new CrikitError('malformed', 'there is no ISO 9660 volume at sector 16', { format: FORMAT });
  const [first, ...others] = trees.toSorted((a, b) => Number(b.isJoliet) - Number(a.isJoliet));
  const files = first.files.map((record) => toFile(medium, record, isOwnFile));
  for (const tree of others) {
    const twins = findTwins(
      files.map(({ records }) => records[0]),
      tree.files,
    );
    for (const { records } of files) {
      const twin = twins.get(records[0]);
      if (twin) records.push(twin);
    }
    const paired = new Set(twins.values());
    for (const record of tree.files) if (!paired.has(record)) files.push(toFile(medium, record, isOwnFile));
  }
  const named = new Set<string>();
  for (const { path, error } of trees.flatMap(({ damage }) => damage)) {
    if (named.has(path.toUpperCase())) continue;
    named.add(path.toUpperCase());
    files.push({
      path: `${path}${path && '/'}(lost)`,
      source: sectorsAt(medium, 0, 0),
      start: 0,
      records: [],
      damage: error,
    });
  }
  const lostRoot = first.damage.find(({ path }) => path === '');
  if (lostRoot && files.every(({ damage }) => damage)) throw lostRoot.error;
  return { medium, trees, files, hasUdf, label: decodeName(trees[0].facts.label).trim() };
}
