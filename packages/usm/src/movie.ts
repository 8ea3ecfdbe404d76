import {
  type ByteSource,
  checkLimit,
  CrikitError,
  hasSignature,
  ScatteredSource,
  sliceSource,
  type TaskOptions,
} from '@crikit/core';
import { readUtf, type UtfRow, type UtfTable } from '@crikit/utf';
import { type Chunk, type Scan, scanChunks } from './chunk-scanner.js';
import { FORMAT, idOf, isPictures, KINDS, type StreamName, TAGS, TICKS_PER_SECOND } from './chunks.js';
import type { Mask } from './mask/mask.js';

const MAX_STREAMS = 1024;

/** A chunk that holds a table. `table` is absent if that cannot be read. */
export interface TableChunk {
  chunk: Chunk;
  table: UtfTable | undefined;
}

/** One stream of a movie. */
export interface Stream extends StreamName {
  header?: TableChunk;
  metadata: TableChunk[];
  /** Its chunks of data. */
  chunks: Chunk[];
  /** Their payloads, as they are stored. */
  stored: ByteSource;
  /** The same without any mask. Absent if there is one and its key is not known. */
  source: ByteSource | undefined;
}

/** All that a movie's headers and tables say. */
export interface Movie extends Scan {
  source: ByteSource;
  directory: TableChunk | undefined;
  /** Video, alpha, audio and then the others, each by channel. */
  streams: Stream[];
  /** Null if it has none. If its key is not known, only what it covers is. */
  mask: Mask | (Pick<Mask, 'streams'> & { error: CrikitError }) | null;
}

/** The one row of a stream's header. */
export const factsOf = ({ header }: Pick<Stream, 'header'>): UtfRow | undefined =>
  header?.table?.rowCount ? header.table.row(0) : undefined;

export function frameRateOf(stream: Pick<Stream, 'header'>): number | undefined {
  const facts = factsOf(stream);
  const rate = (facts?.integer('framerate_n') ?? 0) / (facts?.integer('framerate_d') ?? 0);
  return rate > 0 && rate < Infinity ? rate : undefined;
}

/** In seconds, as its header has it. */
export function durationOf(stream: Stream): number | undefined {
  const facts = factsOf(stream);
  const seconds = isPictures(stream)
    ? stream.chunks.length / (frameRateOf(stream) ?? NaN)
    : (facts?.integer('total_samples') ?? NaN) / (facts?.integer('sampling_rate') ?? NaN);
  return seconds >= 0 && seconds < Infinity ? seconds : undefined;
}

/** The unit of a stream's times. CRI's have one for all rates, and other muxers may take the stated rate for it. */
export function ticksPerSecondOf(stream: Stream): number {
  const [last, duration] = [stream.chunks.at(-1), durationOf(stream)];
  if (!last?.rate) return TICKS_PER_SECOND;
  if (stream.tag === TAGS.subtitles) return last.rate;
  const error = (unit: number): number => Math.abs(last.time / unit - (duration ?? 0) * (1 - 1 / stream.chunks.length));
  return duration !== undefined && error(last.rate) < error(TICKS_PER_SECOND) / 2 ? last.rate : TICKS_PER_SECOND;
}

export function compareStreams(a: StreamName, b: StreamName): number {
  const rank = ({ tag }: StreamName): number => (Object.values<string>(TAGS).indexOf(tag) + 100) % 100;
  return rank(a) - rank(b) || Number(a.tag > b.tag) - Number(a.tag < b.tag) || a.channel - b.channel;
}

async function readTable(source: ByteSource, chunk: Chunk, damage: CrikitError[]): Promise<TableChunk> {
  const bytes = sliceSource(source, chunk.offset, chunk.size);
  try {
    return { chunk, table: await readUtf(await bytes.read(0, bytes.size), { format: FORMAT, offset: chunk.offset }) };
  } catch (error) {
    if (!(error instanceof CrikitError) || error.code === 'io') throw error;
    // Metadata need not be a table.
    if (chunk.kind === KINDS.header) damage.push(error);
    return { chunk, table: undefined };
  }
}

/** Reads a movie's chunk headers and tables. It does not look for a mask. */
export async function readMovie(source: ByteSource, options: TaskOptions): Promise<Movie> {
  if (!hasSignature(await source.read(0, 4), TAGS.directory))
    throw new CrikitError('malformed', `the file does not start with ${TAGS.directory}`, { format: FORMAT });
  const scan = await scanChunks(source, options);
  const streams = new Map<string, Stream & { stored: ScatteredSource }>();
  let directory: TableChunk | undefined;
  for (const chunk of scan.chunks) {
    if (chunk.tag === TAGS.directory && chunk.kind !== KINDS.data) {
      directory ??= await readTable(source, chunk, scan.damage);
      continue;
    }
    let stream = streams.get(idOf(chunk));
    if (!stream) {
      const stored = new ScatteredSource(source);
      streams.set(
        idOf(chunk),
        (stream = { tag: chunk.tag, channel: chunk.channel, metadata: [], chunks: [], stored, source: stored }),
      );
      checkLimit('the number of streams', streams.size, MAX_STREAMS, { format: FORMAT });
    }
    if (chunk.kind === KINDS.header) stream.header ??= await readTable(source, chunk, scan.damage);
    else if (chunk.kind === KINDS.metadata) stream.metadata.push(await readTable(source, chunk, scan.damage));
    else if (chunk.kind === KINDS.data) {
      stream.chunks.push(chunk);
      stream.stored.append(chunk.offset, chunk.size);
    }
  }
  if (![...streams.values()].some(({ chunks }) => chunks.length > 0))
    throw (
      scan.damage.at(0) ?? new CrikitError('malformed', 'there are no chunks of video or audio', { format: FORMAT })
    );
  return { ...scan, source, directory, streams: [...streams.values()].sort(compareStreams), mask: null };
}
