import { type ByteInput, type ByteSink, checkLimit, collectBytes, CrikitError, type TaskOptions } from '@crikit/core';
import { checkedSource, checkOptions, checkStreams, copyWithProgress, oneOf } from '@crikit/core/internal';
import { readMovie } from './demux/movie.js';
import { prepareStream } from './mux/inputs.js';
import { layOutMovie } from './mux/muxer.js';
import { templateOf } from './mux/template.js';
import { FIRST_AUDIO_ID, FIRST_VIDEO_ID, FORMAT, isVideoId } from './sofdec.js';
import type { Stream } from './streams/stream-facts.js';

/** The streams of a movie. Their ids follow the order given. */
export interface SfdStreams {
  /** 1 to 16 bare MPEG-1 or MPEG-2 video streams. */
  video: readonly ByteInput[];
  /** Up to 32 streams of ADX, AIX or AC-3. An ADX becomes an SFA without being encoded again, and loses its loop. */
  audio?: readonly ByteInput[];
}

/** The options of the muxer. */
export interface SfdMuxOptions extends TaskOptions {
  /** The movie being replaced. Its header packs, stream ids and mux rate are kept. */
  like?: ByteInput;
  /** The version of the information pack, 1 by default. With `like`, it must be the original's. */
  version?: 1 | 2;
}

/** The ids for `count` streams of one kind: those that are `kept`, and then the lowest that are free. */
export function chooseIds(isVideo: boolean, count: number, kept: readonly number[], taken = kept): number[] {
  const [first, limit] = isVideo ? [FIRST_VIDEO_ID, 16] : [FIRST_AUDIO_ID, 32];
  const free = Array.from({ length: limit }, (_unused, at) => first + at).filter((id) => !taken.includes(id));
  const ids = [...kept.filter((id) => isVideoId(id) === isVideo), ...free];
  checkLimit(`the number of ${isVideo ? 'video' : 'audio'} streams`, count + limit - ids.length, limit, {
    format: FORMAT,
  });
  return ids.slice(0, count);
}

/** Muxes a Sofdec movie. It reads the video twice, and never holds it in memory. */
export async function writeSfd(files: SfdStreams, sink: ByteSink, options: SfdMuxOptions = {}): Promise<void> {
  checkOptions(options, { version: oneOf(1, 2) });
  checkStreams(files);
  const { video, audio = [] } = files;
  if (video.length === 0) throw new CrikitError('argument', 'a movie needs a video stream', { format: FORMAT });
  const original = options.like && (await readMovie(checkedSource(options.like), options));
  const version = original?.information?.version;
  if (original && options.version && version !== options.version) {
    throw new CrikitError(
      'argument',
      `the original has ${version ? `version ${version}` : 'no information pack'}, so its header packs cannot be kept in version ${options.version}`,
      { format: FORMAT },
    );
  }

  const kept = original?.streams.map(({ id }) => id) ?? [];
  const ids = [...chooseIds(true, video.length, kept), ...chooseIds(false, audio.length, kept)];
  const streams: Stream[] = [];
  for (const [at, input] of [...video, ...audio].entries())
    streams.push(await prepareStream(ids[at], checkedSource(input), original?.streams ?? [], options));
  const form = original ? await templateOf(original) : (options.version ?? 1);
  await copyWithProgress(await layOutMovie(streams, form, options), sink, options);
}

/** The bytes of a Sofdec movie. */
export function createSfd(streams: SfdStreams, options: SfdMuxOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return collectBytes((sink) => writeSfd(streams, sink, options));
}
