import { type ByteSource, CrikitError, sliceSource } from '@crikit/core';
import { settleIn } from '@crikit/core/internal';
import { isRawSector } from '../signatures.js';
import { dataOffsetOf, headerOf, modeOf, RAW_BYTES, SECTOR_BYTES } from './raw-sector.js';

/** Data sectors that lie in a row in one file. */
export interface Track {
  file: ByteSource;
  /** Where the first is in the file, its number on the disc, and how many there are. */
  offset: number;
  first: number;
  count: number;
  /** 1 or 2 for raw sectors, and 0 for plain ones. */
  mode: number;
}

/** A disc's data tracks, in order. */
export interface Medium {
  tracks: readonly Track[];
  /** The sector that its volume counts its first 16 from. */
  origin: number;
  /** Why the last track cannot become longer, if it cannot. */
  fixedEnd?: string;
  /** Set if audio tracks follow the last in files of their own. */
  hasLaterAudio?: boolean;
}

const SECTORS_AT_ONCE = 256;

export const strideOf = ({ mode }: Track): number => (mode ? RAW_BYTES : SECTOR_BYTES);
export const endOf = ({ first, count }: Track): number => first + count;
export const trackAt = ({ tracks }: Medium, sector: number): Track | undefined =>
  tracks.find((track) => sector >= track.first && sector < endOf(track));

/** A stretch of a file as a track. Raw sectors state their own numbers. */
export async function trackOf(file: ByteSource, offset: number, size: number, first: number): Promise<Track> {
  const head = await file.read(offset, RAW_BYTES);
  if (!isRawSector(head)) return { file, offset, first, count: Math.ceil(size / SECTOR_BYTES), mode: 0 };
  const { sector, mode } = headerOf(head);
  if (mode !== 1 && mode !== 2)
    throw new CrikitError('malformed', `the track's first sector has mode ${mode}`, { format: 'iso', offset });
  return { file, offset, first: sector, count: Math.floor(size / RAW_BYTES), mode };
}

/** Some of a track's sectors as they are stored. */
export function storedSectors(track: Track, sector: number, count: number): ByteSource {
  const stride = strideOf(track);
  return sliceSource(
    track.file,
    track.offset + (sector - track.first) * stride,
    Math.min(count, endOf(track) - sector) * stride,
  );
}

/** `size` bytes of each raw sector, from `offsetIn` it on. */
export function cutSectors(stored: ByteSource, size: number, offsetIn: (raw: Uint8Array) => number): ByteSource {
  const total = Math.floor(stored.size / RAW_BYTES) * size;
  return {
    size: total,
    async read(offset, wanted, scratch) {
      const length = Math.max(0, Math.min(wanted, total - offset));
      const result = scratch?.subarray(0, length) ?? new Uint8Array(length);
      const end = Math.ceil((offset + length) / size);
      const buffer = new Uint8Array(Math.min(SECTORS_AT_ONCE, Math.ceil(length / size) + 1) * RAW_BYTES);
      for (let done = 0; done < length;) {
        const first = Math.floor((offset + done) / size);
        const bytes = await stored.read(first * RAW_BYTES, Math.min(SECTORS_AT_ONCE, end - first) * RAW_BYTES, buffer);
        for (let at = 0; at < bytes.length; at += RAW_BYTES) {
          const [raw, skipped] = [bytes.subarray(at, at + RAW_BYTES), (offset + done) % size];
          const count = Math.min(size - skipped, length - done);
          result.set(raw.subarray(offsetIn(raw) + skipped).subarray(0, count), done);
          done += count;
        }
      }
      return result;
    },
  };
}

/** The content of some sectors, cut short where their track ends. */
export function sectorsAt(medium: Medium, sector: number, size: number): ByteSource {
  const track = trackAt(medium, sector);
  if (!track) return { size: 0, read: () => Promise.resolve(new Uint8Array()) };
  const stored = storedSectors(track, sector, Math.ceil(size / SECTOR_BYTES));
  return sliceSource(
    track.mode ? cutSectors(stored, SECTOR_BYTES, (raw) => dataOffsetOf(modeOf(raw))) : stored,
    0,
    size,
  );
}

/** One sector's content. What is not there reads as zeros. */
export async function readSector(medium: Medium, sector: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(SECTOR_BYTES);
  settleIn(bytes, await sectorsAt(medium, sector, SECTOR_BYTES).read(0, SECTOR_BYTES, bytes));
  return bytes;
}
