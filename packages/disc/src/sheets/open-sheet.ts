import {
  type ByteInput,
  type ByteSource,
  checkLimit,
  type Container,
  CrikitError,
  type TaskOptions,
  toSource,
} from '@crikit/core';
import { checkedSource, checkOptions } from '@crikit/core/internal';
import { discContainer } from '../disc-container.js';
import { HIGH_DENSITY } from '../image.js';
import { volumeDisc } from '../iso/volume-disc.js';
import { hasVolumeAt, readVolume } from '../iso/volume.js';
import { patchTracks } from '../sectors/patch-tracks.js';
import { RAW_BYTES, SECTOR_BYTES } from '../sectors/raw-sector.js';
import { type Medium, type Track, trackOf } from '../sectors/tracks.js';
import { isGdiSheet } from '../signatures.js';
import { readCue, readGdi, renameFiles, sheetText, type SheetTrack } from './sheets.js';

const MAX_SHEET_BYTES = 1 << 20;

/** The options of {@link openSheet}. */
export interface SheetOptions extends TaskOptions {
  /** Finds a file that lies beside the sheet, by a bare name in any letter case. Gives null if there is none. */
  findSibling: (name: string) => Promise<ByteInput | null>;
}

/** The data tracks whose files are there, by the sheet's tracks. */
async function placeTracks(
  listed: readonly SheetTrack[],
  files: ReadonlyMap<string, ByteSource>,
  format: string,
): Promise<Map<SheetTrack, Track>> {
  const tracks = new Map<SheetTrack, Track>();
  let [offset, sector] = [0, 0];
  for (const [at, own] of listed.entries()) {
    const [before, after] = [listed[at - 1], listed[at + 1]] as (SheetTrack | undefined)[];
    const { file: name, sectorBytes, pauseAt, startAt } = own;
    const file = files.get(name);
    offset = (before?.span === own.span ? offset : pauseAt * sectorBytes) + (startAt - pauseAt) * sectorBytes;
    sector = own.sector ?? (before ? sector + own.silence + startAt - pauseAt : 0);
    const rest = Math.max(0, (file?.size ?? 0) - offset);
    const size = after?.span === own.span ? Math.max(0, after.pauseAt - startAt) * sectorBytes : rest;
    if (file && !own.isAudio && rest > 0) {
      if (sectorBytes !== SECTOR_BYTES && sectorBytes !== RAW_BYTES)
        throw new CrikitError('unsupported', `track ${own.number} has sectors of ${sectorBytes} bytes`, {
          format,
          hint: 'Dump it again with 2,352.',
        });
      tracks.set(own, await trackOf(file, offset, Math.min(size, rest), sector));
    }
    [offset, sector] = [offset + size, sector + Math.floor(size / sectorBytes)];
  }
  return tracks;
}

async function mediumOf(
  listed: readonly SheetTrack[],
  placed: ReadonlyMap<SheetTrack, Track>,
): Promise<Medium | undefined> {
  const tracks = [...placed.values()];
  const lastData = listed.findLast(({ isAudio }) => !isAudio);
  const later = listed.slice(lastData ? listed.indexOf(lastData) + 1 : 0);
  const fixedEnd =
    !lastData || !placed.has(lastData)
      ? 'its last data track is missing'
      : later.some(({ file, sector }) => file === lastData.file || sector !== undefined)
        ? 'the data track cannot grow, since audio tracks follow it'
        : undefined;
  // A GD-ROM starts with a small volume for computers, which only tells them that it is no CD.
  const isGdRom = listed.some(({ sector }) => sector === HIGH_DENSITY);
  for (const { first: origin } of tracks.filter(({ first }) => !isGdRom || first >= HIGH_DENSITY)) {
    const medium = { tracks, origin, fixedEnd, hasLaterAudio: later.length > 0 };
    if (await hasVolumeAt(medium, origin)) return medium;
  }
  return undefined;
}

/**
 * Opens a disc by its cue sheet or its GDI. Its entries' names are paths, and its tracks' files are its `companions`, which
 * an edit changes in the sheet's stead.
 */
export async function openSheet(input: ByteInput, options: SheetOptions): Promise<Container> {
  checkOptions(options);
  const source = checkedSource(input);
  checkLimit('the size of the sheet', source.size, MAX_SHEET_BYTES);
  const bytes = await source.read(0, source.size);
  const [text, format] = [sheetText(bytes), isGdiSheet(bytes.subarray(0, 4096)) ? 'gdi' : 'cue'];
  const listed = format === 'gdi' ? readGdi(text) : readCue(text);

  const [files, missing] = [new Map<string, ByteSource>(), [] as CrikitError[]];
  for (const [name, { number }] of new Map(listed.toReversed().map((track) => [track.file, track]))) {
    const found = /^\.{0,2}$/.test(name) ? null : await options.findSibling(name);
    if (found) files.set(name, toSource(found));
    else
      missing.unshift(
        new CrikitError('truncated', `${name}, the file of track ${number}, is missing`, {
          format,
          hint: 'Put it beside the sheet.',
        }),
      );
  }
  const medium = await mediumOf(listed, await placeTracks(listed, files, format));
  if (!medium) {
    const lost = missing.findLast(({ reason }) =>
      listed.some(({ file, isAudio }) => !isAudio && reason.startsWith(`${file},`)),
    );
    throw lost ?? new CrikitError('unsupported', 'none of its tracks has an ISO 9660 volume', { format });
  }
  for (const error of missing) options.onWarning?.(error);

  const details = { tracks: listed.length, audioTracks: listed.filter(({ isAudio }) => isAudio).length };
  const disc = volumeDisc(await readVolume(medium, false, options), format, details, (patch) => {
    const patched = patchTracks(medium, patch);
    return {
      source,
      companions: new Map(
        [...files].flatMap(([name, file]) => (patched.has(file) ? [[name, patched.get(file) ?? file] as const] : [])),
      ),
    };
  });
  function withCompanionNames(names: ReadonlyMap<string, string>): ByteSource {
    const renamed = renameFiles(text, listed, new Map([...names].map(([old, name]) => [old.toLowerCase(), name])));
    return renamed === text ? source : toSource(new TextEncoder().encode(renamed));
  }
  return discContainer(disc, source, { companions: [...files.keys()].reverse(), missing, withCompanionNames });
}
