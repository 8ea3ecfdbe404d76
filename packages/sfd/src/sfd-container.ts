import {
  type ByteInput,
  type Container,
  CrikitError,
  hex,
  type JsonObject,
  type TaskOptions,
  toSource,
} from '@crikit/core';
import { type Movie, readMovie } from './demux/movie.js';
import { prepareStream } from './mux/inputs.js';
import { writeMovie } from './mux/muxer.js';
import { templateOf } from './mux/template.js';
import { toLayout } from './sfd-settings.js';
import { FORMAT, isVideoId } from './sofdec.js';
import type { Stream } from './streams/stream-facts.js';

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
export async function openSfd(
  input: ByteInput,
  options: TaskOptions = {},
): Promise<Container & Pick<Required<Container>, 'layout' | 'replace'>> {
  const movie = await readMovie(toSource(input), options);
  const { streams } = movie;
  return {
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
    async replace(index, content, sink, task = {}) {
      if (!(index in streams)) throw new CrikitError('argument', `there is no stream ${index}`, { format: FORMAT });
      const stream = await prepareStream(streams[index].id, toSource(content), task);
      await writeMovie(streams.with(index, stream), await templateOf(movie), sink, task);
    },
  };
}
