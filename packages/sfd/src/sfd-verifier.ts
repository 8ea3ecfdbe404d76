import { type ByteInput, hex, type TaskOptions } from '@crikit/core';
import { type Breach, checkedSource, checkOptions } from '@crikit/core/internal';
import { type Movie, readMovie } from './demux/movie.js';
import { findDifferences } from './mux/template.js';
import { checkHeaders } from './rules/header-rules.js';
import { checkStream } from './rules/stream-rules.js';
import { checkTiming } from './rules/timing-rules.js';
import { isVideoId } from './sofdec.js';

/** The rules of CRI's player that a movie breaks. */
export async function checkMovie(movie: Movie, options: TaskOptions): Promise<Breach[]> {
  const inStreams = await Promise.all(movie.streams.map(checkStream));
  return [...checkHeaders(movie), ...inStreams.flat(), ...(await checkTiming(movie, options))];
}

/** How a movie differs from an original in ways that a game may mind. */
export function compareMovies(movie: Movie, original: Movie): string[] {
  const defaults = [false, true].flatMap((isVideo) => {
    const [now, before] = [movie, original].map(({ order }) => order.find((id) => isVideoId(id) === isVideo));
    return now !== undefined && before !== undefined && now !== before
      ? [`stream ${hex(now)} comes first and so plays by default, where the original has ${hex(before)}`]
      : [];
  });
  return [...findDifferences(movie.streams, original.streams), ...defaults];
}

/** Checks a movie against the rules of CRI's player, and its time stamps against its streams. Gives what is wrong. */
export async function verifySfd(input: ByteInput, options: TaskOptions = {}): Promise<string[]> {
  checkOptions(options);
  const breaches = await checkMovie(await readMovie(checkedSource(input), options), options);
  // Some muxers leave the largest picture's size out, and an edit keeps that.
  const faults = breaches.filter(({ rule, severity }) => severity !== 'note' && rule !== 'Sofdec 11');
  return faults.map(({ fault, effect }) => `${fault}, so ${effect}`);
}

/** How a movie's streams differ from an original's: in number, codec, picture size, frame rate, duration or order. */
export async function compareSfd(input: ByteInput, original: ByteInput, options: TaskOptions = {}): Promise<string[]> {
  checkOptions(options);
  return compareMovies(
    await readMovie(checkedSource(input), options),
    await readMovie(checkedSource(original), options),
  );
}
