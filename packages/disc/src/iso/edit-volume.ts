import {
  type ByteSource,
  checkLimit,
  concatSources,
  CrikitError,
  type Piece,
  readWindows,
  type TaskOptions,
  toSource,
  viewOf,
} from '@crikit/core';
import { repeated } from '@crikit/core/internal';
import { type Occupant, place, type Range, type Space, warnIfOutgrown } from '../placement.js';
import type { Patch } from '../sectors/patch-tracks.js';
import { MOST_RAW_SECTORS, SECTOR_BYTES } from '../sectors/raw-sector.js';
import { endOf, sectorsAt } from '../sectors/tracks.js';
import { type Extent, FORMAT, sectorsFor } from './directories.js';
import { findTwins } from './twins.js';
import { readUdf, type Udf, udfAnchor, udfEntry, udfPartition } from './udf.js';
import type { IsoFile, Volume } from './volume.js';

/** The offsets of the fields that are written, as `iso_volume.ksy` has them. */
const [RECORD_SECTOR, RECORD_SIZE, VOLUME_SIZE] = [2, 10, 80];
/** A drive reads ahead, so a CD's last file is followed by two seconds of nothing. */
const RUN_OUT = 150;
const [CD, GD_ROM, DVD, DVD_9] = (
  [
    ['an 80-minute CD', 360_000],
    ['a GD-ROM', 549_150],
    ['a one-layer DVD', 2_295_104],
    ['a two-layer DVD', 4_173_824],
  ] as const
).map(([name, sectors]) => [name, sectors * SECTOR_BYTES] as const);

const rangeOf = ({ sector, size }: Extent): Range => ({
  start: sector * SECTOR_BYTES,
  end: (sector + sectorsFor(size)) * SECTOR_BYTES,
});

/** A number as ISO 9660 has it: little-endian, and then big-endian. */
function bothWays(offset: number, value: number): Piece {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setUint32(0, value, true);
  viewOf(bytes).setUint32(4, value);
  return { offset, source: toSource(bytes) };
}

function fixedEndOf({ medium, files }: Volume): string | undefined {
  const end = endOf(medium.tracks[medium.tracks.length - 1]);
  const beyond = files.find(
    ({ damage, start }) => damage?.code === 'truncated' || (damage && start >= end * SECTOR_BYTES),
  );
  return medium.fixedEnd ?? (beyond && `the image cannot grow, since ${beyond.damage?.reason ?? ''}`);
}

/** Sectors that nothing points to count as free only if they are blank, since games hide data and boot images there. */
function spaceOf(
  volume: Volume,
  changes: ReadonlyMap<IsoFile, unknown>,
  udf: Udf | null,
  ownInUdf: ReadonlySet<unknown>,
): Space {
  const { medium, trees, files } = volume;
  const extents: Extent[] = [
    ...trees.flatMap(({ reserved }) => reserved),
    ...trees.flatMap(({ facts }) =>
      [facts.pathTable, facts.sparePathTable, facts.pathTableBe, facts.sparePathTableBe].flatMap((sector) =>
        sector ? { sector, size: facts.pathTableSize } : [],
      ),
    ),
    ...files.flatMap((file) => (changes.has(file) ? [] : file.records.flatMap((record) => [record, ...record.more]))),
    ...(udf?.files.filter((listing) => !ownInUdf.has(listing)) ?? []),
  ];
  const lowest = Math.max(trees[0].facts.rootDirectory.sector, udf?.start ?? 0);
  async function isFree({ start, end }: Range): Promise<boolean> {
    for await (const window of readWindows(sectorsAt(medium, start / SECTOR_BYTES, end - start), 1 << 16))
      if (window.some((byte) => byte !== 0)) return false;
    return true;
  }
  const areas = medium.tracks
    .filter((track) => endOf(track) > lowest)
    .map((track) => ({ start: Math.max(track.first, lowest) * SECTOR_BYTES, end: endOf(track) * SECTOR_BYTES }));
  if (areas.length === 0)
    throw new CrikitError('malformed', "the volume's root lies outside the image", { format: FORMAT });
  return { used: extents.map(rangeOf), areas, fixedEnd: fixedEndOf(volume), isFree };
}

/** The volume's size in each descriptor. Some GD-ROMs count it from the start of their own area. */
function volumeSizes({ trees, medium }: Volume, oldEnd: number, end: number): Piece[] {
  return trees.flatMap(({ sector, facts: { sectorCount } }) => {
    const needed =
      end - (Math.abs(sectorCount + medium.origin - oldEnd) < Math.abs(sectorCount - oldEnd) ? medium.origin : 0);
    return needed > sectorCount ? bothWays(sector * SECTOR_BYTES + VOLUME_SIZE, needed) : [];
  });
}

function reportGrowth({ medium }: Volume, oldEnd: number, end: number, isMedium: boolean, options: TaskOptions): void {
  const isRaw = medium.tracks.some(({ mode }) => mode);
  if (isRaw) checkLimit('the number of raw sectors', end, MOST_RAW_SECTORS, { format: FORMAT });
  const media = medium.origin >= 45_000 ? [GD_ROM] : isRaw ? [CD] : [CD, DVD, DVD_9];
  if (isMedium) warnIfOutgrown(oldEnd * SECTOR_BYTES, end * SECTOR_BYTES, media, FORMAT, options);
  if (medium.hasLaterAudio)
    options.onWarning?.(
      new CrikitError(
        'argument',
        `the data track has grown, so the audio tracks start ${end - oldEnd} sectors later. A game that addresses sectors directly will not find them`,
        { format: FORMAT },
      ),
    );
}

/**
 * What has to be written for some files to change.
 *
 * @param isMedium Whether the image stands for a disc, which has a capacity.
 */
export async function editVolume(
  volume: Volume,
  changes: ReadonlyMap<IsoFile, ByteSource>,
  isMedium: boolean,
  options: TaskOptions,
): Promise<Patch> {
  const { medium, hasUdf } = volume;
  const udf = hasUdf ? await readUdf(medium) : null;
  const inUdf = findTwins(
    volume.files.flatMap(({ records }) => records.slice(0, 1)),
    udf?.files ?? [],
  );
  const occupants = new Map(
    [...changes].map(([file, source]): [Occupant, [IsoFile, ByteSource]] => [
      {
        path: file.path,
        old: rangeOf(file.records[0]),
        size: sectorsFor(source.size) * SECTOR_BYTES,
        alignment: SECTOR_BYTES,
      },
      [file, source],
    ]),
  );
  const space = spaceOf(volume, changes, udf, new Set([...changes.keys()].map(({ records }) => inUdf.get(records[0]))));
  const { starts, vacated } = await place([...occupants.keys()], space, FORMAT, options);

  const oldEnd = endOf(medium.tracks[medium.tracks.length - 1]);
  const patch: Patch = {
    cleared: vacated.map(({ start, end }) => ({ offset: start, source: repeated(0, end - start) })),
    files: [],
    fields: [],
    end: oldEnd,
  };
  const stale: string[] = [];
  let filesEnd = 0;
  for (const [occupant, [{ path, records }, source]] of occupants) {
    const [offset = 0, twin] = [starts.get(occupant), inUdf.get(records[0])];
    const extent = { sector: offset / SECTOR_BYTES, size: source.size };
    if (source.size > 0) filesEnd = Math.max(filesEnd, extent.sector + sectorsFor(source.size));
    patch.files.push({ offset, source: concatSources([source, repeated(0, occupant.size - source.size)]) });
    for (const { position } of records)
      patch.fields.push(
        bothWays(position + RECORD_SECTOR, extent.sector),
        bothWays(position + RECORD_SIZE, extent.size),
      );
    if (udf && twin) patch.fields.push(await udfEntry(medium, udf, twin, extent));
    else if (hasUdf) stale.push(path);
  }
  if (stale.length > 0)
    options.onWarning?.(
      new CrikitError(
        'unsupported',
        `the disc's UDF tree is now stale: it ${udf ? `has no ${stale[0]}` : 'is of a form that crikit cannot change'}. Computers read that tree, and the PS2 does not`,
        { format: FORMAT },
      ),
    );

  const lastUsed = [...space.used, ...vacated].reduce((most, { end }) => Math.max(most, end / SECTOR_BYTES), 0);
  const runOut = Math.max(Math.min(RUN_OUT, oldEnd - lastUsed), Number(udf !== null));
  if (filesEnd > oldEnd) {
    patch.end = filesEnd + runOut;
    patch.cleared.push({ offset: oldEnd * SECTOR_BYTES, source: repeated(0, (patch.end - oldEnd) * SECTOR_BYTES) });
    if (udf) patch.fields.push(await udfAnchor(medium, patch.end - 1));
    reportGrowth(volume, oldEnd, patch.end, isMedium, options);
  }
  if (udf && filesEnd > udf.end) patch.fields.push(...(await udfPartition(medium, udf, filesEnd)));
  patch.fields.push(...volumeSizes(volume, oldEnd, patch.end > oldEnd ? patch.end : filesEnd));
  return patch;
}
