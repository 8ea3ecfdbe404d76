import { type ByteSource, type Piece } from '@crikit/core';
import { assemble, PatchedSource } from '@crikit/core/internal';
import { DATA_SUBMODE, LAST_SUBMODE, RAW_BYTES, sealSector, SECTOR_BYTES } from './raw-sector.js';
import { endOf, type Medium, sectorsAt, storedSectors, type Track } from './tracks.js';

/** What an edit writes. Offsets count 2,048 bytes for each sector of the disc. */
export interface Patch {
  /** What is cleared, what is then written as files, and last what changes in directories and descriptors. */
  cleared: Piece[];
  files: Piece[];
  fields: Piece[];
  /** The sector after the last track's last. */
  end: number;
}

const firstOf = ({ offset }: Piece): number => Math.floor(offset / SECTOR_BYTES);
const endSectorOf = ({ offset, source }: Piece): number => Math.ceil((offset + source.size) / SECTOR_BYTES);

/** The stretches of sectors that some pieces touch. */
function runsOf(pieces: readonly Piece[]): [first: number, end: number][] {
  const runs: [number, number][] = [];
  for (const piece of pieces.toSorted((a, b) => a.offset - b.offset)) {
    const last = runs.at(-1);
    if (last && firstOf(piece) <= last[1]) last[1] = Math.max(last[1], endSectorOf(piece));
    else runs.push([firstOf(piece), endSectorOf(piece)]);
  }
  return runs;
}

/** Raw sectors, which get their codes as they are read. */
function sealed(
  track: Track,
  [first, end]: [number, number],
  content: ByteSource,
  submodeOf: (sector: number) => number | undefined,
): ByteSource {
  const size = (end - first) * RAW_BYTES;
  return {
    size,
    async read(offset, wanted) {
      const [from, length] = [Math.floor(offset / RAW_BYTES), Math.max(0, Math.min(wanted, size - offset))];
      const count = Math.ceil((offset + length) / RAW_BYTES) - from;
      const raw = new Uint8Array(count * RAW_BYTES);
      raw.set(await storedSectors(track, first + from, count).read(0, raw.length));
      const data = await content.read((first + from) * SECTOR_BYTES, count * SECTOR_BYTES);
      for (let at = 0; at < count; at++) {
        const sector = first + from + at;
        sealSector(
          raw.subarray(at * RAW_BYTES, (at + 1) * RAW_BYTES),
          sector,
          track.mode,
          data.subarray(at * SECTOR_BYTES, (at + 1) * SECTOR_BYTES),
          submodeOf(sector),
        );
      }
      return raw.subarray(offset - from * RAW_BYTES).subarray(0, length);
    },
  };
}

function rawLayer(medium: Medium, track: Track, layers: readonly Piece[][], end: number): Piece[] {
  const old = {
    offset: track.first * SECTOR_BYTES,
    source: sectorsAt(medium, track.first, track.count * SECTOR_BYTES),
  };
  const content = new PatchedSource(assemble(end * SECTOR_BYTES, [old]), end * SECTOR_BYTES, layers);
  const [cleared, files] = layers;
  const [lasts, rewritten] = [new Set(files.map((piece) => endSectorOf(piece) - 1)), runsOf([...cleared, ...files])];
  return runsOf(layers.flat()).map((run) => {
    const own = rewritten.filter(([first]) => first >= run[0] && first < run[1]);
    const submodeOf = (sector: number): number | undefined =>
      lasts.has(sector)
        ? LAST_SUBMODE
        : own.some(([first, after]) => sector >= first && sector < after)
          ? DATA_SUBMODE
          : undefined;
    return {
      offset: track.offset + (run[0] - track.first) * RAW_BYTES,
      source: sealed(track, run, content, submodeOf),
    };
  });
}

/** The files of a disc that a patch changes, each with its new bytes. `extra` goes over the first track's file as it is. */
export function patchTracks(
  medium: Medium,
  { cleared, files, fields, end }: Patch,
  extra: Piece[] = [],
): Map<ByteSource, ByteSource> {
  const byFile = new Map<ByteSource, Piece[][]>();
  for (const track of medium.tracks) {
    const ownEnd = track === medium.tracks.at(-1) ? end : endOf(track);
    const layers = [cleared, files, fields].map((layer) =>
      layer.filter((piece) => piece.source.size > 0 && firstOf(piece) >= track.first && firstOf(piece) < ownEnd),
    );
    if (layers.every(({ length }) => length === 0)) continue;
    const shift = track.offset - track.first * SECTOR_BYTES;
    const placed = track.mode
      ? [rawLayer(medium, track, layers, ownEnd)]
      : layers.map((layer) => layer.map(({ offset, source }) => ({ offset: offset + shift, source })));
    byFile.set(track.file, [
      ...(byFile.get(track.file) ?? []),
      ...placed,
      ...(track === medium.tracks[0] ? [extra] : []),
    ]);
  }
  return new Map(
    [...byFile].map(([file, layers]) => {
      const size = layers.flat().reduce((most, { offset, source }) => Math.max(most, offset + source.size), file.size);
      return [file, new PatchedSource(file, size, layers)];
    }),
  );
}
