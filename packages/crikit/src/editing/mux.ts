import { type ByteInput, type ByteSink, type ByteSource, CrikitError, spoolInMemory } from '@crikit/core';
import { checkSink, checkStreams } from '@crikit/core/internal';
import { detect } from '../detect.js';
import { chooseFormat, encodeAs } from '../encoding/encode.js';
import { openInput } from '../encoding/input.js';
import { originalOf } from '../encoding/original.js';
import { type EncodeOptions, reportUnused, settingsFor } from '../encoding/settings.js';
import type { Format } from '../format.js';
import { givenKeys, keyOfOriginal } from '../keys/keyring.js';
import { checkFacadeOptions } from '../option-rules.js';
import { openTree, type TreeInput, type TreeNode } from '../tree/node.js';
import { adopt } from './adopt.js';

/** The streams of a movie. Their ids follow the order given. */
export interface MuxStreams {
  /** Bare video streams: for an SFD up to 16 of MPEG-1 or MPEG-2, and for a USM MPEG-1, H.264 or VP9. */
  video: readonly ByteInput[];
  /** Up to 32 sounds. ADX goes in as it is, like AIX and AC-3 in an SFD and HCA in a USM. Any other is encoded. */
  audio?: readonly TreeInput[];
  /** USM: a bare video stream whose brightness is the first one's opacity. */
  alpha?: ByteInput;
  /** USM: an SRT file for each language. */
  subtitles?: readonly ByteInput[];
}

/** The options of {@link mux}. */
export interface MuxOptions extends Pick<
  EncodeOptions,
  | 'effort'
  | 'volume'
  | 'key'
  | 'keys'
  | 'keepChannelOrder'
  | 'spool'
  | 'strict'
  | 'importAudio'
  | 'ffmpeg'
  | 'signal'
  | 'onProgress'
  | 'onWarning'
  | 'onNote'
> {
  /** The kind of movie. By default that of `like`, or `sfd`. */
  format?: 'sfd' | 'usm';
  /** The movie being replaced. Its headers, stream ids, rates and mask are kept, and sounds are encoded like its own. */
  like?: TreeInput;
  /** SFD: the version of the information pack, 1 by default. */
  version?: 1 | 2;
}

/** What differs between the kinds of movie. */
const KINDS = {
  sfd: {
    audioId: /^0x[B-D]/,
    carries: (format: Format) => format.goesInMovies === true,
    codecFor: (channels: number) => (channels > 2 ? 'aix' : 'sfa'),
  },
  usm: { audioId: /^@SFA/, carries: ({ id }: Format) => id === 'adx' || id === 'hca', codecFor: () => 'adx' },
};

/** A track that goes in without being encoded gets the cipher of its original, or else that of the key. */
async function carry(track: TreeNode, like: TreeNode | undefined, options: MuxOptions): Promise<ByteSource> {
  const format = await track.format();
  const original = (await like?.format())?.kind === 'audio' ? like : undefined;
  if (format?.kind !== 'audio' || (!original && givenKeys(options).length === 0)) return track.source;
  if (original)
    return adopt(track, { cipher: (await original.audio()).cipher, key: keyOfOriginal(original, options) }, options);
  const { cipherOfKey } = await import('@crikit/adx-crypto');
  return adopt(
    track,
    { cipher: null, key: () => Promise.resolve(undefined) },
    { ...options, cipher: cipherOfKey(givenKeys(options)[0]) },
  );
}

async function encodeTrack(
  track: TreeNode,
  like: TreeNode | undefined,
  codecFor: (channels: number) => string,
  options: MuxOptions,
): Promise<ByteSource> {
  const audio = await openInput(track, options);
  const original = like ? await originalOf(like, keyOfOriginal(like, options), options) : null;
  const name = original ? undefined : codecFor(audio.channels);
  const format = original?.format ?? chooseFormat(name, undefined);
  const settings = settingsFor(format, { ...options, like: undefined, format: name, loop: null });
  return (options.spool ?? spoolInMemory)((sink) => encodeAs(audio, sink, format, original, settings));
}

async function tracksOf(
  audio: readonly TreeInput[],
  movie: TreeNode | undefined,
  kind: keyof typeof KINDS,
  options: MuxOptions,
): Promise<ByteSource[]> {
  const { audioId, carries, codecFor } = KINDS[kind];
  const originals = ((await movie?.children({ signal: options.signal })) ?? []).filter(({ entry }) =>
    audioId.test(entry?.id ?? ''),
  );
  const tracks: ByteSource[] = [];
  const [carried, encoded] = [[] as Format[], [] as number[]];
  for (const [at, input] of audio.entries()) {
    const [track, original] = [openTree(input), originals.at(at)];
    const [format, old] = [await track.format(), await original?.format()];
    const like = old?.can.includes('encode') || (old?.withFfmpeg && options.ffmpeg) ? original : undefined;
    // A game that plays USMs has the decoder of its own tracks, and perhaps no other.
    const isCarried =
      format && carries(format) && options.volume === undefined && (kind === 'sfd' || !like || old?.id === format.id);
    if (isCarried) carried.push(format);
    else encoded.push(tracks.length);
    tracks.push(await (isCarried ? carry(track, like, options) : encodeTrack(track, like, codecFor, options)));
  }
  for (const option of ['effort', 'volume'] as const)
    if (options[option] !== undefined && encoded.length === 0) reportUnused(option, 'no track is encoded', options);
  if (
    kind === 'sfd' &&
    givenKeys(options).length > 0 &&
    encoded.length === 0 &&
    carried.every((format) => format.kind !== 'audio')
  )
    reportUnused('key', 'no track can be encrypted', options);
  const written = await Promise.all(encoded.map((at) => detect(tracks[at])));
  if (options.keepChannelOrder && !written.some((format) => format?.id === 'aix'))
    reportUnused('keepChannelOrder', 'no track is encoded as AIX', { ...options, strict: false });
  return tracks;
}

/** Without an original, a key is the mask's. With one it only opens that, whose mask is kept. */
async function muxUsm(
  streams: MuxStreams,
  movie: TreeNode | undefined,
  sink: ByteSink,
  options: MuxOptions,
): Promise<void> {
  const { encryptUsm, writeUsm } = await import('@crikit/usm');
  if (options.version !== undefined) reportUnused('sofdec', 'a USM has no information pack', options);
  const keys = givenKeys(options);
  const audio = await tracksOf(
    streams.audio ?? [],
    movie,
    'usm',
    movie ? options : { ...options, key: undefined, keys: [] },
  );
  const write = (to: ByteSink): Promise<void> =>
    writeUsm({ ...streams, audio }, to, { ...options, keys, like: movie?.source });
  if (movie && keys.length > 0 && (await movie.container()).key === undefined)
    options.onNote?.('the original is not masked, so neither is the output');
  if (movie || keys.length === 0) return write(sink);
  if (keys.length > 1) throw new CrikitError('argument', 'a movie is masked under one key');
  await encryptUsm(await (options.spool ?? spoolInMemory)(write), sink, { ...options, key: keys[0] });
}

/** Muxes a movie. A sound without an original is encoded as ADX, or in an SFD as AIX if it has more than two channels. */
export async function mux(streams: MuxStreams, sink: ByteSink, options: MuxOptions = {}): Promise<void> {
  checkStreams(streams);
  checkSink(sink);
  checkFacadeOptions(options);
  const movie = options.like && openTree(options.like, { key: options.key, keys: options.keys });
  const own = await movie?.format();
  const kind = options.format ?? (own?.id === 'usm' ? 'usm' : 'sfd');
  if (own?.isMovie && own.id !== kind)
    throw new CrikitError('argument', `the output would be ${kind.toUpperCase()}, but the original is a ${own.label}`);
  if (kind === 'usm') return muxUsm(streams, movie, sink, options);
  if (streams.alpha ?? streams.subtitles?.length)
    throw new CrikitError('argument', `an SFD has no ${streams.alpha ? 'alpha stream' : 'subtitles'}`, {
      hint: 'A USM has.',
    });
  const { writeSfd } = await import('@crikit/sfd');
  await writeSfd({ video: streams.video, audio: await tracksOf(streams.audio ?? [], movie, kind, options) }, sink, {
    ...options,
    like: movie?.source,
  });
}
