import {
  type ByteSink,
  type ByteSource,
  CrikitError,
  type PackEntry,
  type PackPlan,
  type SettingsReader,
  type TaskOptions,
} from '@crikit/core';
import { checkOptions, copyWithProgress, fingerprintOf } from '@crikit/core/internal';
import { videoCodecOf } from '@crikit/video';
import { FORMAT, idOf, type StreamName, TAGS } from './chunks.js';
import { compose, type StreamPlan } from './compose.js';
import type { Mask } from './mask/mask.js';
import { type Movie, readMovie } from './movie.js';
import { audioCodecOf } from './mux/audio-track.js';
import { hollowMovie, paddedStreamsOf, refill } from './skeleton.js';

const ID = /^(@[A-Z]{3}|CRID)(\d{1,3})(?:_(\d{1,3}))?(?:\.\w+)?$/i;
const HINT = 'Extract the original again.';

type Place = StreamName & { language: number | undefined };

function maskOf(settings: SettingsReader | undefined): Mask | null {
  if (!settings) return null;
  const key = settings.string('key');
  if (key === undefined)
    throw new CrikitError('key', 'the movie was extracted without the key of its mask', {
      format: FORMAT,
      hint: 'Extract it again with the key.',
    });
  if (!/^\d{1,17}$/.test(key)) throw settings.invalid('key', 'a number in decimal');
  return {
    key: BigInt(key),
    streams: new Set(settings.string('streams')?.split(' ')),
    includesPadding: settings.boolean('includesPadding') ?? false,
  };
}

/** The stream that an entry's line or its file's name says it is. */
function statedPlace({ settings, fileName }: PackEntry): Place | undefined {
  const id = settings?.string('id');
  const [, tag, channel, language] = (ID.exec(id ?? fileName ?? '') ?? []) as (string | undefined)[];
  if (settings && id !== undefined && !tag) throw settings.invalid('id', 'a stream id such as "@SFA0"');
  return tag
    ? {
        tag: tag.toUpperCase(),
        channel: Number(channel),
        language: language === undefined ? undefined : Number(language),
      }
    : undefined;
}

/** The next free place for a file, by what it holds. */
async function freePlace(source: ByteSource, fileName: string, taken: readonly Place[]): Promise<Place> {
  const next = (numbers: readonly number[]): number => Math.max(-1, ...numbers) + 1;
  if (/\.srt$/i.test(fileName))
    return { tag: TAGS.subtitles, channel: 0, language: next(taken.flatMap(({ language }) => language ?? [])) };
  const tag = videoCodecOf(await source.read(0, 4096))
    ? TAGS.video
    : (await audioCodecOf(source))
      ? TAGS.audio
      : undefined;
  if (!tag) throw new CrikitError('unsupported', `${fileName} is not bare video, ADX, HCA or SRT`, { format: FORMAT });
  return {
    tag,
    channel: next(taken.filter((place) => place.tag === tag).map(({ channel }) => channel)),
    language: undefined,
  };
}

/** The original, with the streams whose files are unchanged in their places, and what is to differ from it. */
async function plan(
  hollow: Movie | undefined,
  entries: readonly PackEntry[],
): Promise<{ movie: Movie | undefined; plans: StreamPlan[] }> {
  const stated = entries.map(statedPlace);
  const taken = stated.filter((place) => place !== undefined);
  const streams = new Map(hollow?.streams.map((stream) => [idOf(stream), { ...stream }]));
  // Cue points have no file.
  const plans = new Map<string, StreamPlan>(
    [...streams].flatMap(([id, { tag, channel, chunks }]) =>
      chunks.length === 0 && tag !== TAGS.subtitles ? [[id, { tag, channel }]] : [],
    ),
  );
  const seen = new Set<string>();
  for (const [at, { source, fileName, settings }] of entries.entries()) {
    const place = stated[at] ?? (source ? await freePlace(source, fileName ?? '', taken) : undefined);
    if (!place || (!source && place.language === undefined)) continue;
    const [{ tag, channel, language }, id] = [place, idOf(place)];
    const name = language === undefined ? id : `${id}_${language}`;
    if (seen.has(name)) throw new CrikitError('argument', `two files stand for the stream ${name}`, { format: FORMAT });
    seen.add(name);
    taken.push(place);
    const [own, was] = [plans.get(id) ?? { tag, channel }, streams.get(id)];
    plans.set(id, own);
    if (language !== undefined) (own.languages ??= new Map()).set(language, source);
    else if (
      source &&
      source.size === was?.stored.size &&
      (await fingerprintOf(source)) === settings?.integer('fingerprint')
    )
      was.stored = was.source = source;
    else own.content = source ?? undefined;
  }
  for (const [id, stream] of streams) {
    const own = plans.get(id);
    if (
      stream.tag !== TAGS.subtitles ||
      !own ||
      stream.stored !== hollow?.streams.find((one) => idOf(one) === id)?.stored
    )
      continue;
    // Without the stream as it was stored, nothing tells which SRT files were edited.
    if (own.content) own.languages = undefined;
    else stream.stored = stream.source = { size: 0, read: () => Promise.resolve(new Uint8Array()) };
  }
  return { movie: hollow && { ...hollow, streams: [...streams.values()] }, plans: [...plans.values()] };
}

/**
 * Writes a movie from what an opened one's `layout` and `kept` gave. If no stream has changed, that is the original byte
 * for byte; otherwise the streams are muxed again under its tables. Without settings it is a new movie.
 */
export async function packUsm(
  { settings, entries, kept }: PackPlan,
  sink: ByteSink,
  options: TaskOptions = {},
): Promise<void> {
  checkOptions(options);
  if (settings && !kept)
    throw new CrikitError('io', 'the bytes that were kept of the movie are gone, and have its tables', {
      format: FORMAT,
      hint: HINT,
    });
  const mask = maskOf(settings?.object('mask'));
  const hollow = kept && { ...(await readMovie(await hollowMovie(kept), options)), mask };
  const { movie, plans } = await plan(hollow, entries);
  const source = (await compose(movie, plans, options)) ?? (movie && refill(movie, mask, paddedStreamsOf(mask)));
  if (source) await copyWithProgress(source, sink, options);
}
