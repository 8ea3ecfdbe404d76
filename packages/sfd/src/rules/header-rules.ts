import { hex } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import { CODEC_NUMBERS, type Information, LARGEST_PICTURE_VERSION } from '../demux/information.js';
import type { Movie } from '../demux/movie.js';
import { FIRST_AUDIO_ID, isVideoId, PACK_BYTES } from '../sofdec.js';
import { breach } from './breach.js';

const INFORMATION_PAYLOAD_OFFSETS = [0x812, 0x1012];

function countsOf({ streams }: Movie): { audio: number; video: number } {
  const video = streams.filter(({ id }) => isVideoId(id)).length;
  return { video, audio: streams.filter(({ id }) => id >= FIRST_AUDIO_ID).length - video };
}

function* checkPacks(movie: Movie): Generator<Breach> {
  const { packOffsets, hasEndCode, hasMpeg2Headers, source, style } = movie;
  const [first, second, third] = packOffsets;
  const fails = "CRI's player fails to read the movie's header";
  if (packOffsets.length < 3) yield breach(1, 'error', 'there are fewer than three pack headers', fails);
  else if (second - first !== third - second || first % (second - first) !== 0) {
    const places = packOffsets.map((offset) => hex(offset)).join(', ');
    yield breach(
      1,
      'error',
      `the first three packs, at ${places}, are not evenly spaced from the start of the file`,
      fails,
    );
  } else if (second - first !== PACK_BYTES)
    yield breach(
      1,
      'warning',
      `the packs take ${second - first} bytes`,
      "they may overrun the player's buffers, which assume 2,048",
    );
  if (hasMpeg2Headers)
    yield breach(
      2,
      'error',
      'packs or packets have MPEG-2 headers',
      "CRI's player, which reads them as MPEG-1, corrupts the streams",
    );
  if (!hasEndCode)
    yield breach(
      10,
      'note',
      'there is no end code',
      'the movie may be cut short, though the player does not need one',
      'Compare its length with the original.',
    );
  else if (style.packHeader !== 0 && source.size % PACK_BYTES !== 0)
    yield breach(
      null,
      'error',
      `the file's size, ${source.size}, is not a whole number of packs`,
      'the player may not read the last',
    );
}

function* checkSystemHeaders(movie: Movie): Generator<Breach> {
  const counts = countsOf(movie);
  for (const kind of ['audio', 'video'] as const) {
    const [declared, present] = [movie.declared[kind], counts[kind]];
    const fault = `the system headers count ${declared} ${kind} streams, and there are ${present}`;
    if (declared < present) yield breach(3, 'error', fault, "CRI's player does not know of them all");
    else if (declared > present) yield breach(3, 'warning', fault, 'the game may wait for one that never comes');
  }
}

function* checkInformation(movie: Movie, { offset, muxer, muxerVersion, totals }: Information): Generator<Breach> {
  const ignored = "CRI's player ignores the information pack";
  if (!INFORMATION_PAYLOAD_OFFSETS.includes(offset))
    yield breach(null, 'error', `the information is at ${hex(offset)}, and not in a pack at 0x800 or 0x1000`, ignored);
  if (muxerVersion === null)
    yield breach(null, 'error', `the muxer's name "${muxer}" does not contain "Ver."`, ignored);
  else if (muxerVersion !== 107 && muxerVersion < 110)
    yield breach(
      null,
      'error',
      `the muxer's version is ${(muxerVersion / 100).toFixed(2)}, and neither 1.07 nor at least 1.10`,
      ignored,
    );
  const { audio, video } = countsOf(movie);
  if (totals?.numStreams && (totals.numVideoStreams !== video || totals.numAudioStreams !== audio)) {
    const fault = `the information pack counts ${totals.numVideoStreams} video and ${totals.numAudioStreams} audio streams, and there are ${video} and ${audio}`;
    yield breach(null, 'error', fault, 'the game is told of the wrong streams');
  }
}

function* checkRecords({ streams }: Movie, { fields, version, muxerVersion }: Information): Generator<Breach> {
  const { version1, version2 } = fields;
  if (version2)
    yield breach(
      11,
      'note',
      'the information pack has version 2',
      'older players ignore it',
      'Mux it like the original if that has version 1.',
    );
  // Headers in front of a picture are left out here, since a muxer may or may not count them.
  const largest = streams.reduce(
    (most, { frames }) => frames.reduce((inner, { bareBytes }) => Math.max(inner, bareBytes), most),
    0,
  );
  if (version1 && (muxerVersion ?? 0) >= LARGEST_PICTURE_VERSION && version1.lenLargestPicture < largest) {
    const fault = `the information pack gives ${version1.lenLargestPicture} bytes for the largest picture, which has ${largest}`;
    yield breach(11, 'warning', fault, 'the player may allow too little room for it');
  }
  const records = version1?.records ?? [...(version2?.audioRecords ?? []), ...(version2?.videoRecords ?? [])];
  for (const { id, facts } of streams) {
    const stated = records.find(({ streamId }) => streamId === id)?.codec;
    const due = CODEC_NUMBERS[version][facts.codec];
    if (facts.codec !== 'unknown' && stated !== undefined && stated !== due)
      yield breach(
        12,
        'warning',
        `the information pack gives codec ${hex(stated)} for stream ${hex(id)}, where ${hex(due)} is due`,
        'the game is told of another codec',
      );
  }
}

/** The rules that a movie's packs and headers break. */
export function* checkHeaders(movie: Movie): Generator<Breach, void, void> {
  const { information } = movie;
  yield* checkPacks(movie);
  yield* checkSystemHeaders(movie);
  if (!information)
    return yield breach(
      null,
      'error',
      'there is no information pack',
      'a game may take it for a plain MPEG file and refuse it',
    );
  yield* checkInformation(movie, information);
  yield* checkRecords(movie, information);
}
