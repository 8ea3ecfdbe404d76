import { type ByteInput, type Container, type TaskOptions, viewOf } from '@crikit/core';
import { checkedSource, checkOptions } from '@crikit/core/internal';
import { discContainer } from './disc-container.js';
import { FORMAT } from './iso/directories.js';
import { volumeDisc } from './iso/volume-disc.js';
import { FIRST_DESCRIPTOR, readVolume } from './iso/volume.js';
import { patchTracks } from './sectors/patch-tracks.js';
import { type Medium, readSector, storedSectors, type Track, trackOf } from './sectors/tracks.js';
import { isRawSector } from './signatures.js';

/** Where a GD-ROM's game starts. */
export const HIGH_DENSITY = 45_000;
/** Where a descriptor has its root's sector, and a directory its own. */
const [ROOT_SECTOR, OWN_SECTOR] = [158, 2];

/** A bare image has no sheet to say where audio tracks start, but their sectors lack the pattern of data. */
async function countDataSectors(track: Track): Promise<number> {
  let [low, high] = [1, track.count];
  while (track.mode && low < high) {
    const middle = (low + high + 1) >> 1;
    if (isRawSector(await storedSectors(track, track.first + middle - 1, 1).read(0, 12))) low = middle;
    else high = middle - 1;
  }
  return high;
}

/** Whether plain sectors are a GD-ROM's track by itself, whose numbers count from the start of the disc. */
async function isHighDensity(track: Track): Promise<boolean> {
  const medium = { tracks: [track], origin: 0 };
  const numberAt = async (sector: number, offset: number): Promise<number> =>
    viewOf(await readSector(medium, sector)).getUint32(offset, true);
  const root = await numberAt(FIRST_DESCRIPTOR, ROOT_SECTOR);
  return root >= HIGH_DENSITY && (await numberAt(root - HIGH_DENSITY, OWN_SECTOR)) === root;
}

/** Opens an ISO 9660 image, in plain or raw sectors. Its entries' names are paths. Only its directories are read. */
export async function openIso(input: ByteInput, options: TaskOptions = {}): Promise<Container> {
  checkOptions(options);
  const source = checkedSource(input);
  const whole = await trackOf(source, 0, source.size, 0);
  const first = !whole.mode && (await isHighDensity(whole)) ? HIGH_DENSITY : whole.first;
  const count = await countDataSectors(whole);
  const medium: Medium = {
    tracks: [{ ...whole, first, count }],
    origin: first,
    fixedEnd: count < whole.count ? 'the image cannot grow, since audio tracks follow its data' : undefined,
  };
  const volume = await readVolume(medium, true, options);
  return discContainer(
    volumeDisc(volume, FORMAT, {}, (patch) => ({ source: patchTracks(medium, patch).get(source) ?? source })),
    source,
  );
}
