import {
  type ByteInput,
  type ByteSource,
  type Container,
  CrikitError,
  type JsonObject,
  type Layout,
  type WritableContainer,
} from '@crikit/core';
import { A_STRING, checkedSource, checkOptions, editing, fingerprintOf, listOf } from '@crikit/core/internal';
import { FORMAT, idOf, TAGS } from './chunks.js';
import { compose, type StreamPlan } from './compose.js';
import { describeMovie, type Part, partsOf } from './entries.js';
import { findMask, type UsmOptions } from './mask/detect.js';
import { withMask } from './mask/unmask.js';
import { type Movie, readMovie } from './movie.js';
import { skeletonOf } from './skeleton.js';

/** What each opened container was read from, so that checking it does not take another pass. */
const movies = new WeakMap<Container, Movie>();

export function movieOf(container: Container): Movie {
  const movie = movies.get(container);
  if (!movie) throw new CrikitError('argument', 'this container is not an opened movie', { format: FORMAT });
  return movie;
}

/** Reads a movie, and finds its mask if it has one. */
export async function openMovie(input: ByteInput, options: UsmOptions): Promise<Movie> {
  const movie = await readMovie(checkedSource(input), options);
  for (const damage of movie.damage) options.onWarning?.(damage);
  return withMask(movie, await findMask(movie, options));
}

async function layoutOf({ mask }: Movie, parts: readonly Part[]): Promise<Layout> {
  const entries: JsonObject[] = [];
  for (const {
    entry: { id, source, damage },
    language,
  } of parts)
    entries.push({
      id,
      fingerprint: source && !damage && language === undefined ? await fingerprintOf(source) : undefined,
    });
  const settings = mask && {
    key: 'key' in mask ? String(mask.key) : null,
    streams: [...mask.streams].join(' '),
    includesPadding: 'key' in mask && mask.includesPadding,
  };
  return { entries, settings: { mask: settings } };
}

/** A record starts with its language, which is small, and SRT with text. */
async function isText(source: ByteSource): Promise<boolean> {
  const head = await source.read(0, 4);
  return head.subarray(1).some((byte) => byte !== 0) || head.length < 4;
}

async function plansFor(
  { streams }: Movie,
  parts: readonly Part[],
  changes: ReadonlyMap<number, ByteSource>,
): Promise<StreamPlan[]> {
  const plans = new Map(
    streams.map((stream): [typeof stream, StreamPlan] => [stream, { tag: stream.tag, channel: stream.channel }]),
  );
  for (const [index, content] of changes) {
    const part = index >= 0 ? parts.at(index) : undefined;
    const plan = part && plans.get(part.stream);
    if (!part || !plan) throw new CrikitError('argument', `there is no stream ${index}`, { format: FORMAT });
    let { language } = part;
    if (language === undefined && plan.tag === TAGS.subtitles && (await isText(content))) {
      const own = parts.filter((other) => other.stream === part.stream && other !== part);
      if (own.length > 1)
        throw new CrikitError('argument', `${idOf(plan)} has ${own.length} languages, and an SRT file has one`, {
          format: FORMAT,
          hint: `Replace ${own.map(({ entry }) => entry.id).join(' or ')}.`,
        });
      language = own.at(0)?.language ?? 0;
    }
    if (language === undefined) plan.content = content;
    else (plan.languages ??= new Map()).set(language, content);
  }
  return [...plans.values()];
}

/**
 * Opens a USM as a container of its streams, which have ids such as `@SFV0`. A stream of subtitles is followed by an SRT
 * file for each of its languages, as `@SBT0_0`. A mask is found from the content, and the entries are without it; if its
 * key cannot be found, they have `damage` and no bytes.
 */
export async function openUsm(input: ByteInput, options: UsmOptions = {}): Promise<WritableContainer> {
  checkOptions(options, { keys: listOf(A_STRING) });
  const movie = await openMovie(input, options);
  const parts = await partsOf(movie, (warning) => options.onWarning?.(warning));
  const container: WritableContainer = {
    kind: 'container',
    format: FORMAT,
    details: await describeMovie(movie),
    key: movie.mask && 'key' in movie.mask ? String(movie.mask.key) : undefined,
    entries: parts.map(({ entry }) => entry),
    layout: () => layoutOf(movie, parts),
    kept: () => skeletonOf(movie),
    ...editing(async (changes, task = {}) => ({
      source: (await compose(movie, await plansFor(movie, parts, changes), task)) ?? movie.source,
    })),
  };
  movies.set(container, movie);
  return container;
}
