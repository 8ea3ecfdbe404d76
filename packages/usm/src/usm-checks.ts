// What CRI's player needs of a USM is not known. These checks hold a movie to its own tables, which is what other tools
// leave stale.
import { readAdxHeader } from '@crikit/adx';
import { type ByteSource, type Container, CrikitError, type TaskOptions } from '@crikit/core';
import { type Breach, partAt } from '@crikit/core/internal';
import { openHca } from '@crikit/hca';
import type { UtfTable } from '@crikit/utf';
import { scanVideo } from '@crikit/video';
import { idOf, isPictures, KINDS, TAGS } from './chunks.js';
import { SAME_DURATION_SECONDS } from './compose.js';
import { factsOf, type Movie, readMovie, type Stream, ticksPerSecondOf } from './movie.js';
import { audioCodecOf } from './mux/audio-track.js';
import { directoryRowOf, SEEK_TABLE } from './mux/stream-tables.js';
import { largestPayload } from './mux/track.js';
import { VIDEO_CODECS } from './mux/video-track.js';
import { movieOf } from './usm-container.js';

/** The player buffers about half a second of sound. */
const MOST_SKEW_SECONDS = 1;

const breach = (severity: Breach['severity'], fault: string, effect: string): Breach => ({
  rule: null,
  severity,
  fault,
  effect,
  remedy: 'Replace the stream in the original movie with crikit.',
});

function compareCells(
  stream: Stream,
  wanted: Record<string, number | undefined>,
  severity: Breach['severity'],
  effect: string,
): Breach[] {
  return Object.entries(wanted).flatMap(([column, value]) => {
    const stated = factsOf(stream)?.integer(column);
    if (stated === undefined || value === undefined || stated === value) return [];
    return breach(
      severity,
      `${column} of stream ${idOf(stream)} is ${stated}, where the stream calls for ${value}`,
      effect,
    );
  });
}

async function checkVideo(stream: Stream, source: ByteSource, options: TaskOptions): Promise<Breach[]> {
  const id = idOf(stream);
  const video = await scanVideo(source, options);
  if (!video) return [breach('warning', `stream ${id} is not MPEG-1, H.264 or VP9 video`, 'it was not checked')];
  // A muxer may cut the zeros between pictures elsewhere, so a key frame's chunk is the one that has its middle.
  const starts = [0];
  for (const { size } of stream.chunks) starts.push(starts[starts.length - 1] + size);
  const keys = new Set(
    video.pictures.flatMap(({ offset, size, isKey }) =>
      isKey ? stream.chunks[partAt(starts, offset + (size >> 1))].start : [],
    ),
  );
  const rows = stream.metadata.flatMap(({ table }) => (table?.name === SEEK_TABLE ? [...table.rows()] : []));
  const wrong = rows.find((row) => !keys.has(row.integer('ofs_byte') ?? 0));
  const { width, height, dcBits } = video;
  return [
    ...compareCells(
      stream,
      { mpeg_codec: VIDEO_CODECS[video.codec] ?? 0 },
      'error',
      'the player picks a decoder that cannot read it',
    ),
    ...compareCells(stream, { total_frames: stream.chunks.length }, 'error', 'the player misjudges where it ends'),
    ...compareCells(stream, { width, height, mpeg_dcprec: dcBits }, 'warning', 'the player may show it wrongly'),
    ...(wrong
      ? [
          breach(
            'error',
            `row ${wrong.index} of the seek table of stream ${id} does not point at a key frame`,
            'seeking there fails',
          ),
        ]
      : []),
  ];
}

async function checkAudio(stream: Stream, source: ByteSource): Promise<Breach[]> {
  const codec = await audioCodecOf(source);
  if (!codec) return [breach('warning', `stream ${idOf(stream)} is not ADX or HCA`, 'it was not checked')];
  const { channels, sampleRate, sampleCount, loop } = await (codec === 'adx' ? readAdxHeader(source) : openHca(source));
  const isAboutRight =
    Math.abs((factsOf(stream)?.integer('total_samples') ?? 0) - sampleCount) <= SAME_DURATION_SECONDS * sampleRate;
  return [
    ...compareCells(
      stream,
      { num_channels: channels, sampling_rate: sampleRate },
      'error',
      'the player sets up a voice that cannot play it',
    ),
    ...compareCells(
      stream,
      { total_samples: isAboutRight ? undefined : sampleCount },
      'warning',
      'the player may cut it short',
    ),
    ...(loop ? [breach('warning', `stream ${idOf(stream)} has a loop`, 'the player may lose step with it')] : []),
  ];
}

function checkTiming({ chunks, streams }: Movie): Breach[] {
  const units = new Map(
    streams
      .filter((stream) => isPictures(stream) || stream.tag === TAGS.audio)
      .map((stream) => [idOf(stream), ticksPerSecondOf(stream)]),
  );
  let latest = 0;
  for (const chunk of chunks) {
    const seconds = chunk.kind === KINDS.data ? chunk.time / (units.get(idOf(chunk)) ?? NaN) : NaN;
    if (seconds > latest) latest = seconds;
    if (latest - seconds > MOST_SKEW_SECONDS)
      return [
        breach(
          'warning',
          `stream ${idOf(chunk)} lies ${(latest - seconds).toFixed(1)} s behind another in the file`,
          "the player's buffers may fill, and the movie stall",
        ),
      ];
  }
  return [];
}

/** Where an opened movie's tables and chunks disagree. */
export async function checkUsm(
  container: Container,
  options: TaskOptions & { isRebuilt?: boolean },
): Promise<Breach[]> {
  const movie = movieOf(container);
  const breaches = checkTiming(movie);
  for (const stream of movie.streams) {
    const { source, chunks, header, tag, channel } = stream;
    const [id, last] = [idOf(stream), chunks.at(-1)];
    if (!last || (!isPictures(stream) && tag !== TAGS.audio)) continue;
    if (!header) breaches.push(breach('error', `stream ${id} has no header`, 'the player does not know what it is'));
    if (
      !movie.chunks.some(
        (chunk) =>
          chunk.kind === KINDS.mark && chunk.start > last.start && chunk.tag === tag && chunk.channel === channel,
      )
    )
      breaches.push(breach('warning', `stream ${id} has no end mark`, 'the player may wait for more'));
    const largest = largestPayload(chunks);
    for (const [column, size] of [
      ['minbuf', directoryRowOf(movie, stream)?.integer('minbuf')],
      ['ixsize', factsOf(stream)?.integer('ixsize')],
    ] as const)
      if (size && size < largest)
        breaches.push(
          breach(
            'error',
            `${column} of stream ${id} is ${size}, and its largest chunk has ${largest} bytes`,
            "that does not fit in the player's buffer",
          ),
        );
    try {
      // The muxer has just made the tables from this very scan of the video.
      if (source && (tag === TAGS.audio || !options.isRebuilt))
        breaches.push(
          ...(await (tag === TAGS.audio ? checkAudio(stream, source) : checkVideo(stream, source, options))),
        );
    } catch (error) {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      breaches.push(breach('error', `stream ${id} is damaged: ${error.reason}`, 'the player cannot play it'));
    }
  }
  return breaches;
}

/** How an opened movie's streams differ from an original's in ways that a game may mind. */
export function compareUsm({ entries }: Container, original: Container): string[] {
  const labels = {
    codec: 'codec',
    width: 'width',
    height: 'height',
    frameRate: 'frame rate',
    duration: 'duration in seconds',
  };
  return entries.flatMap(({ id = '', details = {} }) => {
    const before = original.entries.find((entry) => entry.id === id)?.details;
    return Object.entries(before ? labels : {}).flatMap(([field, label]) => {
      const [now, then] = [details[field], before?.[field]];
      const isSame =
        now === then || (field === 'duration' && Math.abs(Number(now) - Number(then)) <= SAME_DURATION_SECONDS);
      const show = (value: unknown): string =>
        typeof value === 'number' || typeof value === 'string' ? String(value) : 'unknown';
      return isSame ? [] : `the ${label} of stream ${id} is ${show(now)}, where the original has ${show(then)}`;
    });
  });
}

/** A movie's tables, in the order of its streams. */
export async function tablesOf(source: ByteSource): Promise<UtfTable[]> {
  const { directory, streams } = await readMovie(source, {});
  return [directory, ...streams.flatMap(({ header, metadata }) => [header, ...metadata])].flatMap(
    (chunk) => chunk?.table ?? [],
  );
}
