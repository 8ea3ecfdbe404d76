import { type ByteInput, type ByteSink, CrikitError } from '@crikit/core';
import { A_STRING, checkedSource, checkOptions, checkStreams, copyWithProgress, listOf } from '@crikit/core/internal';
import { FORMAT, idOf, TAGS } from './chunks.js';
import { compose, type StreamPlan } from './compose.js';
import type { UsmOptions } from './mask/detect.js';
import { openMovie } from './usm-container.js';

/** The streams of a movie. Their channels follow the order given. */
export interface UsmStreams {
  /** Bare MPEG-1, H.264 or VP9 streams. A game plays the first. */
  video: readonly ByteInput[];
  /** Such a stream, whose brightness is the first video's opacity. */
  alpha?: ByteInput;
  /** ADX or HCA files without loops. */
  audio?: readonly ByteInput[];
  /** An SRT file for each language. */
  subtitles?: readonly ByteInput[];
}

/** The options of {@link writeUsm}. */
export interface UsmMuxOptions extends UsmOptions {
  /** The movie being replaced. Its tables, channels, mask and cue points are kept, and its alpha and subtitles unless those are given. */
  like?: ByteInput;
}

/** Muxes a USM. It never holds the video in memory. */
export async function writeUsm(streams: UsmStreams, sink: ByteSink, options: UsmMuxOptions = {}): Promise<void> {
  checkOptions(options, { keys: listOf(A_STRING) });
  checkStreams(streams);
  const { video, alpha, audio = [], subtitles = [] } = streams;
  if (video.length === 0) throw new CrikitError('argument', 'a movie needs a video stream', { format: FORMAT });
  const movie = options.like && (await openMovie(options.like, options));
  const plans: StreamPlan[] = [];
  for (const [tag, files] of [
    [TAGS.video, video],
    [TAGS.alpha, alpha ? [alpha] : []],
    [TAGS.audio, audio],
  ] as const) {
    const channels = movie?.streams.filter((stream) => stream.tag === tag).map(({ channel }) => channel) ?? [];
    while (channels.length < files.length) channels.push((channels.at(-1) ?? -1) + 1);
    plans.push(...files.map((file, at) => ({ tag, channel: channels[at], content: checkedSource(file) })));
  }
  if (subtitles.length > 0)
    plans.push({
      tag: TAGS.subtitles,
      channel: 0,
      languages: new Map(subtitles.map((file, language) => [language, checkedSource(file)])),
    });
  const given = new Set(plans.map(idOf));
  const kept =
    movie?.streams.filter(
      (stream) => stream.tag !== TAGS.video && stream.tag !== TAGS.audio && !given.has(idOf(stream)),
    ) ?? [];
  if (kept.length > 0) options.onNote?.(`kept the original's ${kept.map(idOf).join(' and ')}`);
  const source = await compose(movie, [...plans, ...kept.map(({ tag, channel }) => ({ tag, channel }))], options);
  if (source) await copyWithProgress(source, sink, options);
}
