import { type ByteSource, CrikitError, hex, ScatteredSource, type TaskOptions } from '@crikit/core';
import type { MpegSystemStream } from '@crikit/parsers/mpeg_system_stream';
import { VideoScanner } from '@crikit/video/internal';
import { SkeletonRecorder } from '../skeleton.js';
import { FORMAT, isVideoId, PACK_BYTES, PRIVATE_ID, TICKS_PER_SECOND } from '../sofdec.js';
import { audioFactsOrUnknown, type Stream, videoStream } from '../streams/stream-facts.js';
import { type Information, readInformation } from './information.js';
import { scanUnits, type Visitors, type Window } from './unit-scanner.js';

/** How a movie's data packs are written. */
// A type alias, unlike an interface, counts as JSON.
export type PackStyle = {
  packBytes: number;
  /** 1 or 2 for the MPEG version of the pack headers, and 0 if there are none. */
  packHeader: 0 | 1 | 2;
  /** The MPEG version of the packet headers. */
  packetHeader: 1 | 2;
  /** In units of 50 bytes a second, or 0 if there are no pack headers. */
  muxRate: number;
};

/** What a pass over a movie finds. */
export interface Movie {
  source: ByteSource;
  /** By id. */
  streams: Stream[];
  /** Their ids in the order that they are first met. Unless the game chooses, the first of each kind plays. */
  order: number[];
  /** How many streams the system headers count. */
  declared: { audio: number; video: number };
  hasMpeg2Headers: boolean;
  style: PackStyle;
  /** The size of all that comes before the first data pack. */
  headBytes: number;
  information: Information | null;
  /** Where the first few packs start. */
  packOffsets: number[];
  hasEndCode: boolean;
  /** How many private packets there are among the data. */
  privatePacketCount: number;
  skeleton: SkeletonRecorder;
}

/** The options for reading a movie. */
export interface ReadOptions extends TaskOptions {
  /** Takes each stream's bytes as they are met, so that extracting needs no second pass. @internal */
  onBytes?: (id: string, parts: readonly Uint8Array[]) => Promise<void>;
}

interface Track {
  source: ScatteredSource;
  video: VideoScanner | null;
  /** The first and the last time stamp, each with the size of the stream before it. */
  stamps: [ticks: number, offset: number][];
}

async function toStream(id: number, { source, video, stamps }: Track): Promise<Stream> {
  if (video) return videoStream(id, source, video.finish());
  const facts = await audioFactsOrUnknown(source);
  // A codec that is not known can still be muxed again at the pace that it had.
  const [first, last] = stamps;
  if (facts.codec === 'unknown' && stamps.length === 2 && last[0] > first[0]) {
    facts.bytesPerSecond = ((last[1] - first[1]) * TICKS_PER_SECOND) / (last[0] - first[0]);
  }
  return { id, source, facts, frames: [] };
}

function packBytesOf([first, second, third]: number[]): number {
  const distance = second - first;
  return distance === third - second && distance % PACK_BYTES === 0 && distance <= 0x8000 ? distance : PACK_BYTES;
}

/** Reads through a movie once, to find where each stream's bytes are and what they hold. */
export async function readMovie(source: ByteSource, options: ReadOptions): Promise<Movie> {
  const style: PackStyle = { packBytes: PACK_BYTES, packHeader: 0, packetHeader: 1, muxRate: 0 };
  const movie: Movie = {
    source,
    streams: [],
    order: [],
    declared: { audio: 0, video: 0 },
    hasMpeg2Headers: false,
    style,
    headBytes: 0,
    information: null,
    packOffsets: [],
    hasEndCode: false,
    privatePacketCount: 0,
    skeleton: new SkeletonRecorder(),
  };
  const tracks = new Map<number, Track>();
  let barePack: number | null = null;
  const inWindow = new Map<number, Uint8Array[]>();

  function takePacket(
    id: number,
    header: MpegSystemStream.PacketHeader,
    payload: Uint8Array,
    offset: number,
    end: number,
    window: Window,
  ): void {
    if (tracks.size === 0) {
      movie.headBytes = barePack ?? offset;
      style.packetHeader = header.isMpeg2 ? 2 : 1;
    }
    let track = tracks.get(id);
    if (!track)
      tracks.set(
        id,
        (track = { source: new ScatteredSource(source), video: isVideoId(id) ? new VideoScanner() : null, stamps: [] }),
      );
    if (header.presentation)
      track.stamps[Math.min(1, track.stamps.length)] = [header.presentation.ticks, track.source.size];
    takePayload(id, track, end - payload.length, end, window);
  }

  function takePayload(id: number, track: Track, start: number, end: number, window: Window): void {
    track.source.append(start, end - start);
    const bytes = window.bytes.subarray(start - window.offset, end - window.offset);
    track.video?.push(bytes);
    if (options.onBytes && !inWindow.get(id)?.push(bytes)) inWindow.set(id, [bytes]);
    movie.skeleton.add(window, start, id, end - start);
  }

  const visitors: Visitors = {
    unit({ code, packHeader, systemHeader, packet, isEnd }, offset, end, window) {
      movie.hasMpeg2Headers ||= packet?.header?.isMpeg2 ?? (packHeader ? packHeader.form !== 0 : false);
      if (systemHeader) {
        const { audio, video } = movie.declared;
        movie.declared = {
          audio: Math.max(audio, systemHeader.audioBound),
          video: Math.max(video, systemHeader.videoBound),
        };
      }
      if (packet?.header) takePacket(code, packet.header, packet.payload, offset, end, window);
      else if (packet && code === PRIVATE_ID) {
        movie.information ??= readInformation(packet.payload, end - packet.payload.length);
        if (tracks.size > 0) movie.privatePacketCount++;
      } else if (packHeader && movie.packOffsets.length < 3 && movie.packOffsets.push(offset) === 1) {
        style.packHeader = packHeader.form === 0 ? 1 : 2;
        style.muxRate = packHeader.muxRate;
      }
      barePack = packHeader ? offset : null;
      movie.hasEndCode = isEnd;
    },
    videoPayload(id, start, end, window) {
      const track = movie.packOffsets.length < 3 ? undefined : tracks.get(id);
      if (track) takePayload(id, track, start, end, window);
      return track !== undefined;
    },
    async windowEnd(window, end) {
      movie.skeleton.add(window, end, 0, 0);
      for (const [id, parts] of inWindow) await options.onBytes?.(hex(id), parts);
      inWindow.clear();
    },
  };
  await scanUnits(source, visitors, options);
  if (tracks.size === 0) throw new CrikitError('malformed', 'there are no audio or video packets', { format: FORMAT });
  movie.order = [...tracks.keys()];
  style.packBytes = packBytesOf(movie.packOffsets);
  for (const [id, track] of [...tracks].sort(([a], [b]) => a - b)) movie.streams.push(await toStream(id, track));
  return movie;
}
