import { type ByteInput, type ByteSink, type ByteSource, spoolInMemory } from '@crikit/core';
import { detect } from '../detect.js';
import { chooseFormat, encodeAs } from '../encoding/encode.js';
import { openInput } from '../encoding/input.js';
import { originalOf } from '../encoding/original.js';
import { type EncodeOptions, reportUnused, settingsFor } from '../encoding/settings.js';
import type { Format } from '../format.js';
import { givenKeys, keyOfOriginal } from '../keys/keyring.js';
import { openTree, type TreeInput, type TreeNode } from '../tree/node.js';
import { adopt } from './adopt.js';

/** The streams of a movie. Their ids follow the order given. */
export interface MuxStreams {
  /** 1 to 16 bare MPEG-1 or MPEG-2 video streams. */
  video: readonly ByteInput[];
  /** Up to 32 sounds. ADX, AIX and AC-3 go in as they are, and any other that crikit decodes is encoded. */
  audio?: readonly TreeInput[];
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
  | 'signal'
  | 'onProgress'
  | 'onWarning'
  | 'onNote'
> {
  /** The movie being replaced. Its header packs, stream ids and mux rate are kept, and sounds are encoded like its own. */
  like?: TreeInput;
  /** The version of the information pack, 1 by default. */
  version?: 1 | 2;
}

const FIRST_VIDEO_ID = 0xe0;

/** A track that goes in without being encoded gets the cipher of its original, or else that of the key. */
async function carry(track: TreeNode, like: TreeNode | undefined, options: MuxOptions): Promise<ByteSource> {
  const format = await track.format();
  if (format?.kind !== 'audio' || (!like && givenKeys(options).length === 0)) return track.source;
  if (like) return adopt(track, { cipher: (await like.audio()).cipher, key: keyOfOriginal(like, options) }, options);
  const { cipherOfKey } = await import('@crikit/adx-crypto');
  return adopt(
    track,
    { cipher: null, key: () => Promise.resolve(undefined) },
    { ...options, cipher: cipherOfKey(givenKeys(options)[0]) },
  );
}

async function encodeTrack(track: TreeNode, like: TreeNode | undefined, options: MuxOptions): Promise<ByteSource> {
  const audio = await openInput(track, options);
  const original = like ? await originalOf(like, keyOfOriginal(like, options)) : null;
  const name = original ? undefined : audio.channels > 2 ? 'aix' : 'sfa';
  const format = chooseFormat(name, original?.format);
  const settings = settingsFor(format, { ...options, like: undefined, format: name, loop: null });
  return (options.spool ?? spoolInMemory)((sink) => encodeAs(audio, sink, format, original, settings));
}

/** Muxes a Sofdec movie. Mono and stereo sounds are encoded as SFA, and those with more channels as AIX. */
export async function mux({ video, audio = [] }: MuxStreams, sink: ByteSink, options: MuxOptions = {}): Promise<void> {
  const { writeSfd } = await import('@crikit/sfd');
  const movie = options.like && openTree(options.like);
  const originals = ((await movie?.children({ signal: options.signal })) ?? []).filter(
    ({ entry }) => Number(entry?.id) < FIRST_VIDEO_ID,
  );
  const tracks: ByteSource[] = [];
  const [carried, encoded] = [[] as Format[], [] as number[]];
  for (const [at, input] of audio.entries()) {
    const [track, original] = [openTree(input), originals.at(at)];
    const like = (await original?.format())?.can.includes('encode') ? original : undefined;
    const format = await track.format();
    const isCarried = format?.goesInMovies === true && options.volume === undefined;
    if (isCarried) carried.push(format);
    else encoded.push(tracks.length);
    tracks.push(await (isCarried ? carry : encodeTrack)(track, like, options));
  }
  for (const option of ['effort', 'volume'] as const)
    if (options[option] !== undefined && encoded.length === 0) reportUnused(option, 'no track is encoded', options);
  if (givenKeys(options).length > 0 && encoded.length === 0 && carried.every(({ kind }) => kind !== 'audio'))
    reportUnused('key', 'no track can be encrypted', options);
  const written = await Promise.all(encoded.map((at) => detect(tracks[at])));
  if (options.keepChannelOrder && !written.some((format) => format?.id === 'aix'))
    reportUnused('keepChannelOrder', 'no track is encoded as AIX', { ...options, strict: false });
  await writeSfd({ video, audio: tracks }, sink, { ...options, like: movie?.source });
}
