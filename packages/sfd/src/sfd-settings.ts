import {
  type ByteSink,
  type ByteSource,
  checkpoint,
  CrikitError,
  hex,
  type Layout,
  type PackEntry,
  type PackPlan,
  type SettingsReader,
  type TaskOptions,
  toBase64,
} from '@crikit/core';
import { checkOptions, copyWithProgress, fingerprintOf } from '@crikit/core/internal';
import type { Movie, PackStyle } from './demux/movie.js';
import { isVideoStream, prepareStream } from './mux/inputs.js';
import { layOutMovie } from './mux/muxer.js';
import type { Template } from './mux/template.js';
import { chooseIds } from './sfd-muxer.js';
import { Skeleton } from './skeleton.js';
import { FORMAT, isVideoId, PACK_BYTES } from './sofdec.js';
import { CODECS, type Stream, type StreamFacts } from './streams/stream-facts.js';

const NUMERIC_FACTS = [
  'duration',
  'width',
  'height',
  'frameRate',
  'frameCount',
  'channels',
  'sampleRate',
  'bytesPerSecond',
  'audioOffset',
  'largestPicture',
] as const;

/** A movie's settings, as `crikit.json` keeps them. */
export async function toLayout(movie: Movie): Promise<Layout> {
  const streams = [];
  for (const { id, facts, source } of movie.streams)
    streams.push({ id: hex(id), ...facts, fingerprint: await fingerprintOf(source) });
  const { style, headBytes, privatePacketCount } = movie;
  return {
    settings: { ...style, headBytes, privatePacketCount, streams, skeleton: toBase64(await movie.skeleton.deflate()) },
    entries: movie.streams.map(({ id }) => ({ id: hex(id) })),
  };
}

function idOf(settings: SettingsReader | null): number | undefined {
  const text = settings?.string('id');
  if (settings && text !== undefined && !/^0x(?:[c-e][\da-f]|bd)$/i.test(text))
    throw settings.invalid('id', 'a stream id from "0xC0" to "0xEF"');
  return text === undefined ? undefined : Number(text);
}

function factsOf(settings: SettingsReader): StreamFacts {
  const facts: StreamFacts = {
    codec: settings.choice('codec', CODECS) ?? 'unknown',
    laterSize: settings.string('laterSize'),
  };
  for (const name of NUMERIC_FACTS) {
    const value = settings.values[name];
    if (value !== undefined && !(typeof value === 'number' && value >= 0)) throw settings.invalid(name, 'a number');
    facts[name] = value;
  }
  return facts;
}

function styleOf(settings: SettingsReader): PackStyle {
  return {
    packBytes: settings.integer('packBytes', PACK_BYTES, 0x8000) ?? PACK_BYTES,
    packHeader: settings.choice('packHeader', [0, 1, 2] as const) ?? 1,
    packetHeader: settings.choice('packetHeader', [1, 2] as const) ?? 1,
    muxRate: settings.integer('muxRate', 0, 2 ** 22 - 1) ?? 0,
  };
}

/** The streams by id. New ones get the lowest ids that are free. */
async function assignIds(entries: readonly PackEntry[]): Promise<Map<number, ByteSource>> {
  const streams = new Map<number, ByteSource>();
  const present = entries.flatMap(({ source, settings }) => (source ? [{ source, id: idOf(settings) }] : []));
  for (const { source, id } of present.sort((a, b) => Number(a.id === undefined) - Number(b.id === undefined))) {
    if (id !== undefined && streams.has(id))
      throw new CrikitError('argument', `two streams have the id ${hex(id)}`, { format: FORMAT });
    streams.set(id ?? chooseIds(await isVideoStream(source), 1, [], [...streams.keys()])[0], source);
  }
  if (streams.size === 0) throw new CrikitError('argument', 'there are no streams to pack', { format: FORMAT });
  return streams;
}

/**
 * Writes a movie from the settings that an opened one's `layout` gave. If no stream has changed, that is the original
 * byte for byte; otherwise the streams are muxed again under its header packs. Without settings it is a new movie.
 */
export async function packSfd(
  { settings, entries }: PackPlan,
  sink: ByteSink,
  options: TaskOptions = {},
): Promise<void> {
  checkOptions(options);
  const sources = await assignIds(entries);
  const deflated = settings?.base64Bytes('skeleton');
  const skeleton = deflated && (await Skeleton.inflate(deflated));
  const known = (settings?.objects('streams') ?? []).map((stream) => ({
    id: idOf(stream) ?? 0,
    facts: factsOf(stream),
    fingerprint: stream.integer('fingerprint'),
  }));
  const unchanged = new Map<number, StreamFacts>();
  for (const { id, facts, fingerprint } of known) {
    const source = sources.get(id);
    if (source && (await fingerprintOf(source)) === fingerprint) unchanged.set(id, facts);
  }
  if (skeleton && unchanged.size === sources.size && skeleton.fits(sources)) {
    return skeleton.fill(sources, sink, (fraction) => checkpoint(options, fraction));
  }

  const streams: Stream[] = [];
  for (const [id, source] of sources) {
    const facts = isVideoId(id) ? undefined : unchanged.get(id);
    streams.push(facts ? { id, source, facts, frames: [] } : await prepareStream(id, source, known, options));
  }
  const form: Template | 1 =
    settings && skeleton
      ? {
          head: skeleton.head(settings.integer('headBytes') ?? 0),
          style: styleOf(settings),
          streams: known,
          order: [...skeleton.sizes().keys()],
          privatePacketCount: settings.integer('privatePacketCount') ?? 0,
        }
      : 1;
  await copyWithProgress(await layOutMovie(streams, form, options), sink, options);
}
