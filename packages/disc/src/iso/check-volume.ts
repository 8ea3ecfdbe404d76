import { checkpoint, plural, readWindows, type TaskOptions } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import { hasWrongCheck, RAW_BYTES } from '../sectors/raw-sector.js';
import { storedSectors, trackAt } from '../sectors/tracks.js';
import { type Extent, type Listing, sectorsFor } from './directories.js';
import { findTwins } from './twins.js';
import { readUdf } from './udf.js';
import type { Volume } from './volume.js';

function breachOf(paths: readonly string[], fault: string, effect: string): Breach[] {
  if (paths.length === 0) return [];
  const others = paths.length > 1 ? `, as with ${plural(paths.length - 1, 'other file')}` : '';
  return [
    {
      rule: null,
      severity: 'warning',
      fault: `${paths[0]} ${fault}${others}`,
      effect,
      remedy: 'Make the change again from the original image.',
    },
  ];
}

async function hasWrongSector({ medium }: Volume, { sector, size }: Extent, { signal }: TaskOptions): Promise<boolean> {
  const track = trackAt(medium, sector);
  if (!track?.mode) return false;
  for await (const window of readWindows(storedSectors(track, sector, sectorsFor(size)), 256 * RAW_BYTES)) {
    for (let at = 0; at < window.length; at += RAW_BYTES)
      if (hasWrongCheck(window.subarray(at, at + RAW_BYTES))) return true;
    await checkpoint({ signal }, 0);
  }
  return false;
}

const differ = (a: Listing, b: Listing | undefined): boolean =>
  a.size !== b?.size || (a.size > 0 && a.sector !== b.sector);

/** Trees that disagree, and raw sectors whose codes do not fit their data. */
export async function checkVolume(volume: Volume, options: TaskOptions): Promise<Breach[]> {
  const files = volume.files.filter(({ records, damage }) => records.length > 0 && !damage);
  const udf = volume.hasUdf ? await readUdf(volume.medium) : null;
  const inUdf = findTwins(
    files.map(({ records }) => records[0]),
    udf?.files ?? [],
  );
  const unsealed: string[] = [];
  for (const { path, records } of files) if (await hasWrongSector(volume, records[0], options)) unsealed.push(path);
  const pathsWhere = (isWrong: (records: (typeof files)[number]['records']) => boolean): string[] =>
    files.filter(({ records }) => isWrong(records)).map(({ path }) => path);
  return [
    ...breachOf(
      pathsWhere(([first, ...others]) => others.some((other) => differ(first, other))),
      'has another size or place in the Joliet tree than in the ISO 9660 one',
      'the game and a computer read different bytes',
    ),
    ...breachOf(
      pathsWhere(([first]) => udf !== null && first.more.length === 0 && differ(first, inUdf.get(first))),
      'is stale or missing in the UDF tree',
      'the game and a computer read different bytes',
    ),
    ...breachOf(unsealed, 'has a sector with a wrong check code', 'a drive may refuse it, or correct it back'),
  ];
}
