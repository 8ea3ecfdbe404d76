import { type ByteSource, checkLimit, concatBytes, CrikitError, type TaskOptions } from '@crikit/core';
import { dataPadding, FORMAT, HEADER_BYTES, idOf, isPictures, KINDS, markChunk, putHeader, TAGS } from '../chunks.js';
import type { Mask } from '../mask/mask.js';
import { maskerOf } from '../mask/unmask.js';
import type { Movie } from '../movie.js';
import { audioCodecOf } from './audio-track.js';
import { type Feed, interleave, type Segment } from './interleaved-source.js';
import { directoryRowOf, Tables } from './stream-tables.js';
import type { Track } from './track.js';

/** The order of chunks that are due together, where no original shows it. */
const USUAL_ORDER: readonly string[] = [TAGS.video, TAGS.audio, TAGS.alpha, TAGS.subtitles, TAGS.cues];

/** Some tracks in the order that their originals have in some respect. New ones go by their kind. */
function inOrder(tracks: readonly Track[], placeOf: (track: Track) => number | undefined): Track[] {
  const usual = ({ tag, channel }: Track): number => 256 * USUAL_ORDER.indexOf(tag) + channel;
  const isKnown = tracks.every((track) => track.was !== undefined);
  return tracks.toSorted(
    (a, b) => (isKnown ? (placeOf(a) ?? 2 ** 52) - (placeOf(b) ?? 2 ** 52) : 0) || usual(a) - usual(b),
  );
}

/** A new ADX is masked if the one that it replaces was, or else if any other is. */
async function maskFor(mask: Mask, tracks: readonly Track[]): Promise<Mask> {
  const masksSound = [...mask.streams].some((id) => id.startsWith(TAGS.audio));
  const streams = new Set<string>();
  for (const track of tracks) {
    const isAdx = track.tag === TAGS.audio && (await audioCodecOf(track.source)) === 'adx';
    if (isPictures(track) || (isAdx && (track.was ? mask.streams.has(idOf(track)) : masksSound)))
      streams.add(idOf(track));
  }
  return { ...mask, streams };
}

/** The chunks of data in the order of their times, and where each track's start, counted from the first. */
function interleaveData(
  tracks: readonly Track[],
  mask: Mask | null,
): { segments: Segment[]; offsets: Map<Track, number[]>; size: number } {
  const queues = inOrder(tracks, ({ was }) => was?.chunks.at(0)?.start)
    .filter(({ packets }) => packets.length > 0)
    .map((track) => {
      const feed: Feed = {
        source: track.source,
        mask: maskerOf(mask, track, 'on'),
        masksPadding: mask?.includesPadding,
      };
      return { track, feed, offsets: [] as number[] };
    });
  const dueAt = ({ track, offsets }: (typeof queues)[number]): number =>
    (track.packets.at(offsets.length)?.time ?? Infinity) / track.ticksPerSecond;
  const count = queues.reduce((sum, { track }) => sum + track.packets.length, 0);
  const headers = new Uint8Array(count * HEADER_BYTES);
  const segments: Segment[] = [];
  let size = 0;
  const addMark = (track: Track): void => {
    const lead = markChunk(track, 'CONTENTS');
    segments.push({ lead, size: 0, padding: 0 });
    size += lead.length;
  };
  for (let done = 0; done < count; done++) {
    const { track, feed, offsets } = queues.reduce((first, other) => (dueAt(other) < dueAt(first) ? other : first));
    const packet = track.packets[offsets.length];
    const padding = dataPadding(packet.size);
    const lead = putHeader(
      headers.subarray(done * HEADER_BYTES, (done + 1) * HEADER_BYTES),
      track,
      KINDS.data,
      packet.size,
      padding,
      packet.time,
      packet.rate,
    );
    segments.push({ lead, feed, size: packet.size, padding });
    offsets.push(size);
    size += HEADER_BYTES + packet.size + padding;
    if (offsets.length === track.packets.length && track.tag !== TAGS.subtitles) addMark(track);
  }
  for (const track of tracks) if (track.tag === TAGS.subtitles) addMark(track);
  return { segments, offsets: new Map(queues.map(({ track, offsets }) => [track, offsets])), size };
}

/** A movie of some tracks, under the tables and the mask of an original if there is one. Nothing is copied until it is read. */
export async function layOutMovie(
  tracks: readonly Track[],
  movie: Movie | undefined,
  mask: Mask | null,
  { onWarning }: TaskOptions,
): Promise<ByteSource> {
  for (const { channel } of tracks)
    checkLimit('the number of streams of one kind', channel + 1, 256, { format: FORMAT });
  if (movie?.damage.length)
    onWarning?.(new CrikitError('malformed', 'the damaged chunks of the original are left out', { format: FORMAT }));
  const data = interleaveData(tracks, mask && (await maskFor(mask, tracks)));
  const tables = new Tables(movie);
  const markOf = ({ tag, channel }: Track): number | undefined =>
    movie?.chunks.find((chunk) => chunk.kind === KINDS.mark && chunk.tag === tag && chunk.channel === channel)?.start;

  async function preludeOf(length: number): Promise<Uint8Array> {
    const [headers, metadata] = [new Map<Track, Uint8Array>(), new Map<Track, Uint8Array[]>()];
    for (const track of tracks) {
      const own = await tables.metadata(
        track,
        (data.offsets.get(track) ?? []).map((offset) => length + offset),
      );
      const header = await tables.header(track, own);
      if (own.length > 0) metadata.set(track, own);
      if (header) headers.set(track, header);
    }
    const withMetadata = inOrder([...metadata.keys()], ({ was }) => was?.metadata.at(0)?.chunk.start);
    return concatBytes([
      await tables.directory(
        inOrder(tracks, (track) => directoryRowOf(movie, track)?.index),
        length + data.size,
      ),
      ...inOrder([...headers.keys()], ({ was }) => was?.header?.chunk.start).flatMap(
        (track) => headers.get(track) ?? [],
      ),
      ...inOrder([...headers.keys()], markOf).map((track) => markChunk(track, 'HEADER')),
      ...withMetadata.flatMap((track) => metadata.get(track) ?? []),
      ...withMetadata.map((track) => markChunk(track, 'METADATA')),
    ]);
  }

  // The tables hold offsets that count their own size. A constant may become a cell once they have their true values.
  let lead = await preludeOf(1);
  for (let length = 1, round = 0; lead.length !== length; round++) {
    if (round > 2) throw new CrikitError('unsupported', "the movie's tables cannot be laid out", { format: FORMAT });
    lead = await preludeOf((length = lead.length));
  }
  return interleave([{ lead, size: 0, padding: 0 }, ...data.segments]);
}
