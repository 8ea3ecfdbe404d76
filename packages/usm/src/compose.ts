import { type ByteSource, checkLimit, CrikitError, type TaskOptions } from '@crikit/core';
import { FORMAT, idOf, isPictures, type StreamName, TAGS } from './chunks.js';
import { knownMask } from './mask/unmask.js';
import { durationOf, type Movie, type Stream } from './movie.js';
import { audioTrack } from './mux/audio-track.js';
import { layOutMovie } from './mux/muxer.js';
import { secondsOf, type Track, unchangedTrack } from './mux/track.js';
import { videoTrack } from './mux/video-track.js';
import { readRecords, subtitleTrack, withCues } from './subtitles/records.js';
import { type Cue, readSrt } from './subtitles/srt.js';

const MAX_SRT_BYTES = 16 << 20;
/** A difference in length that nobody would notice. */
export const SAME_DURATION_SECONDS = 0.05;

/** What a stream of the new movie is to be. With neither field it is the original's. */
export interface StreamPlan extends StreamName {
  content?: ByteSource;
  /** For subtitles, SRT files by language. Null takes a language away. */
  languages?: Map<number, ByteSource | null>;
}

export async function readCues(source: ByteSource): Promise<Cue[]> {
  checkLimit('the size of the subtitle file', source.size, MAX_SRT_BYTES, { format: FORMAT });
  return readSrt(await source.read(0, source.size));
}

/** Undefined if they are as they were. */
async function subtitlesFor(plan: StreamPlan, was: Stream | undefined): Promise<Track | undefined> {
  const cues = new Map<number, Cue[]>();
  for (const [language, file] of plan.languages ?? []) cues.set(language, file ? await readCues(file) : []);
  const old = was && cues.size > 0 ? await readRecords(was.stored) : [];
  const records = withCues(old, cues);
  if (plan.content && records !== old)
    throw new CrikitError('argument', `${idOf(plan)} is changed both as it is stored and as SRT`, {
      format: FORMAT,
      hint: 'Keep one of the changes.',
    });
  if (plan.content) return subtitleTrack(plan, await readRecords(plan.content), was);
  return was && records === old ? undefined : subtitleTrack(plan, records, was);
}

async function changedTrack(
  plan: StreamPlan,
  was: Stream | undefined,
  options: TaskOptions,
): Promise<Track | undefined> {
  const { tag, channel, content } = plan;
  if (tag === TAGS.subtitles) return subtitlesFor(plan, was);
  if (!content) return undefined;
  if (isPictures(plan)) return videoTrack({ tag, channel }, content, was, options);
  if (tag === TAGS.audio) return audioTrack({ tag, channel }, content, was, options);
  throw new CrikitError('unsupported', `what a ${tag} stream holds is not known, so it cannot be changed`, {
    format: FORMAT,
  });
}

/** The tracks of a new movie. Null if they are all of the original's, as they were. */
async function tracksOf(
  movie: Movie | undefined,
  plans: readonly StreamPlan[],
  options: TaskOptions,
): Promise<Track[] | null> {
  const tracks: Track[] = [];
  for (const plan of plans) {
    const was = movie?.streams.find((stream) => idOf(stream) === idOf(plan));
    const track = (await changedTrack(plan, was, options)) ?? (was?.source && unchangedTrack(was, was.source));
    if (track) tracks.push({ ...track, tag: plan.tag, channel: plan.channel });
  }
  return tracks.length === movie?.streams.length && tracks.every(({ facts }) => !facts) ? null : tracks;
}

/** A movie of some streams, under the tables and the mask of an original if there is one. Null if it is that original. */
export async function compose(
  movie: Movie | undefined,
  plans: readonly StreamPlan[],
  options: TaskOptions,
): Promise<ByteSource | null> {
  const mask = movie ? knownMask(movie) : null;
  const tracks = await tracksOf(movie, plans, options);
  if (!tracks) return null;
  if (!tracks.some(({ packets }) => packets.length > 0))
    throw new CrikitError('argument', 'there are no streams to write', { format: FORMAT });
  for (const track of tracks) {
    const [now, before] = [secondsOf(track), track.was && durationOf(track.was)];
    if (now === undefined || before === undefined || Math.abs(now - before) <= SAME_DURATION_SECONDS) continue;
    const reason = `the duration of stream ${idOf(track)} is ${Number(now.toFixed(3))} s, where the original has ${Number(before.toFixed(3))} s`;
    options.onWarning?.(new CrikitError('argument', reason, { format: FORMAT }));
  }
  return layOutMovie(tracks, movie, mask, options);
}
