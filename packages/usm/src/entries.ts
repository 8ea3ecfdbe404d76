import { CrikitError, decodeName, type Entry, type JsonObject, toSource } from '@crikit/core';
import type { UtfRow } from '@crikit/utf';
import { idOf, isPictures, TAGS } from './chunks.js';
import { durationOf, factsOf, frameRateOf, type Movie, type Stream } from './movie.js';
import { audioCodecOf } from './mux/audio-track.js';
import { VIDEO_CODECS } from './mux/video-track.js';
import { cuesOf, languagesOf, readRecords } from './subtitles/records.js';
import { writeSrt } from './subtitles/srt.js';

const VIDEO_EXTENSIONS: Partial<Record<string, string>> = { mpeg1: 'm1v', h264: 'h264', vp9: 'ivf' };
const MAX_CUE_POINTS = 1000;

/** An entry, and what it is of. A language's subtitles are an entry beside the stream that has them all. */
export interface Part {
  entry: Entry;
  stream: Stream;
  language?: number;
}

const rounded = (value: number | undefined): number | undefined => value && Number(value.toFixed(3));

export async function describeStream(stream: Stream): Promise<JsonObject & { codec?: string }> {
  const [facts, duration] = [factsOf(stream), rounded(durationOf(stream))];
  if (stream.tag === TAGS.audio) {
    const codec = (await audioCodecOf(stream.stored)) ?? 'unknown';
    return { codec, channels: facts?.integer('num_channels'), sampleRate: facts?.integer('sampling_rate'), duration };
  }
  if (!isPictures(stream)) return {};
  const codec =
    Object.entries(VIDEO_CODECS).find(([, number]) => number === facts?.integer('mpeg_codec'))?.[0] ?? 'unknown';
  const [width, height] = [facts?.integer('width'), facts?.integer('height')];
  return { codec, width, height, frameRate: rounded(frameRateOf(stream)), frameCount: stream.chunks.length, duration };
}

async function textOf(row: UtfRow, column: string): Promise<string | undefined> {
  const bytes = await row.data(column)?.source.read(0, 1024);
  return bytes ? decodeName(bytes) : row.text(column);
}

async function cuePointsOf({ streams }: Movie): Promise<JsonObject[] | undefined> {
  const points: JsonObject[] = [];
  for (const stream of streams.filter(({ tag }) => tag === TAGS.cues)) {
    const unit = factsOf(stream)?.integer('time_unit') || 1000;
    for (const row of stream.metadata.flatMap(({ table }) => [...(table?.rows() ?? [])]).slice(0, MAX_CUE_POINTS)) {
      const [name, parameter] = [await textOf(row, 'name'), await textOf(row, 'parameter')];
      points.push({ name, time: (row.integer('time') ?? 0) / unit, type: row.integer('cue_type'), parameter });
    }
  }
  return points.length > 0 ? points : undefined;
}

export async function describeMovie(movie: Movie): Promise<JsonObject> {
  const streams = [];
  for (const stream of movie.streams)
    if (stream.chunks.length > 0) streams.push({ id: idOf(stream), ...(await describeStream(stream)) });
  const { width, height, frameRate } = (streams.find(({ id }) => id.startsWith(TAGS.video)) ?? {}) as JsonObject;
  const duration = rounded(Math.max(...movie.streams.map((stream) => durationOf(stream) ?? 0)));
  const maskKey = movie.mask && 'key' in movie.mask ? String(movie.mask.key) : undefined;
  const cuePoints = await cuePointsOf(movie).catch((error: unknown) => {
    if (error instanceof CrikitError) return undefined;
    throw error;
  });
  return { width, height, frameRate, duration, masked: movie.mask !== null, maskKey, streams, cuePoints };
}

export async function partsOf(movie: Movie, onWarning: (warning: CrikitError) => void): Promise<Part[]> {
  const parts: Part[] = [];
  const add = (id: string, entry: Omit<Entry, 'index' | 'name'>, stream: Stream, language?: number): number =>
    parts.push({ entry: { index: parts.length, name: id, id, ...entry }, stream, language });
  for (const stream of movie.streams.filter(({ chunks, tag }) => chunks.length > 0 || tag === TAGS.subtitles)) {
    const details = await describeStream(stream);
    const damage = !stream.source && movie.mask && 'error' in movie.mask ? movie.mask.error : undefined;
    const extension =
      stream.tag === TAGS.subtitles
        ? 'sbt'
        : (VIDEO_EXTENSIONS[details.codec ?? ''] ?? (details.codec === 'adx' ? 'adx' : undefined));
    add(idOf(stream), { source: stream.source ?? toSource(new Uint8Array()), damage, details, extension }, stream);
    if (stream.tag !== TAGS.subtitles) continue;
    try {
      const records = await readRecords(stream.stored);
      for (const language of languagesOf(records)) {
        const cues = cuesOf(records, language);
        const entry = {
          source: toSource(writeSrt(cues)),
          extension: 'srt',
          details: { language, subtitles: cues.length },
        };
        add(`${idOf(stream)}_${language}`, entry, stream, language);
      }
    } catch (error) {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      onWarning(
        new CrikitError(error.code, `the subtitles of ${idOf(stream)} cannot be read: ${error.reason}`, {
          format: error.format,
        }),
      );
    }
  }
  return parts;
}
