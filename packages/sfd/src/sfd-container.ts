import {
  type ByteInput,
  type Container,
  CrikitError,
  hex,
  type JsonObject,
  type TaskOptions,
  type WritableContainer,
} from '@crikit/core';
import { type Breach, checkedSource, checkOptions, editing } from '@crikit/core/internal';
import { type Movie, readMovie } from './demux/movie.js';
import { prepareStream } from './mux/inputs.js';
import { layOutMovie } from './mux/muxer.js';
import { templateOf } from './mux/template.js';
import { toLayout } from './sfd-settings.js';
import { checkMovie, compareMovies } from './sfd-verifier.js';
import { FORMAT, isVideoId } from './sofdec.js';
import type { Stream } from './streams/stream-facts.js';

/** What each opened container was read from, so that checking it does not take another pass. */
const movies = new WeakMap<Container, Movie>();

const rounded = (value: number | undefined): number | undefined => value && Number(value.toFixed(3));

function describeStream({
  facts: { codec, width, height, frameRate, frameCount, channels, sampleRate, duration },
}: Stream): JsonObject {
  return {
    codec,
    width,
    height,
    frameRate: rounded(frameRate),
    frameCount,
    channels,
    sampleRate,
    duration: rounded(duration),
  };
}

function describeMovie({ streams, information, style }: Movie): JsonObject {
  const video = streams.find(({ id }) => isVideoId(id))?.facts;
  return {
    width: video?.width,
    height: video?.height,
    frameRate: rounded(video?.frameRate),
    duration: rounded(Math.max(...streams.map(({ facts }) => facts.duration ?? 0))),
    sofdecVersion: information?.version ?? null,
    muxer: information?.muxer || null,
    packSize: style.packHeader ? style.packBytes : null,
    muxRate: style.packHeader ? style.muxRate : null,
    streams: streams.map((stream) => ({ id: hex(stream.id), ...describeStream(stream) })),
  };
}

/** Opens a Sofdec movie as a container of its streams, in order of id. This reads through the file once. */
export async function openSfd(input: ByteInput, options: TaskOptions = {}): Promise<WritableContainer> {
  checkOptions(options);
  const movie = await readMovie(checkedSource(input), options);
  const { streams } = movie;
  const container: WritableContainer = {
    kind: 'container',
    format: FORMAT,
    details: describeMovie(movie),
    entries: streams.map((stream, index) => ({
      index,
      name: hex(stream.id),
      id: hex(stream.id),
      source: stream.source,
      details: describeStream(stream),
    })),
    layout: () => toLayout(movie),
    ...editing(async (changes, task = {}) => {
      const edited = [...streams];
      for (const [index, content] of changes) {
        if (!(index in streams)) throw new CrikitError('argument', `there is no stream ${index}`, { format: FORMAT });
        edited[index] = await prepareStream(streams[index].id, content, streams, task);
      }
      return { source: await layOutMovie(edited, await templateOf(movie), task) };
    }),
  };
  movies.set(container, movie);
  return container;
}

function movieOf(container: Container): Movie {
  const movie = movies.get(container);
  if (!movie) throw new CrikitError('argument', 'this container is not an opened movie', { format: FORMAT });
  return movie;
}

/** The rules of CRI's player that an opened movie breaks. */
export const checkSfd = (container: Container, options: TaskOptions): Promise<Breach[]> =>
  checkMovie(movieOf(container), options);

/** How an opened movie differs from an original. */
export const compareOpenedSfd = (container: Container, original: Container): string[] =>
  compareMovies(movieOf(container), movieOf(original));
