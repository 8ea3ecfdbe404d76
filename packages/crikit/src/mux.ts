import { type ByteInput, type ByteSink, type ByteSource, spoolInMemory, toSource } from '@crikit/core';
import { soundsIn } from './keys.js';
import { detectFormat } from './detect.js';
import { encode } from './encode.js';
import type { EncoderSettings } from './format.js';
import { openAudio } from './open.js';

/** The streams of a movie. Their ids follow the order given. */
export interface MuxStreams {
  /** 1 to 16 bare MPEG-1 or MPEG-2 video streams. */
  video: readonly ByteInput[];
  /** Up to 32 sounds. ADX, AIX and AC-3 go in as they are, and any other that crikit decodes is encoded. */
  audio?: readonly ByteInput[];
}

/** The options of {@link mux}. */
export interface MuxOptions extends Pick<
  EncoderSettings,
  'effort' | 'key' | 'keepChannelOrder' | 'spool' | 'signal' | 'onProgress' | 'onWarning' | 'onNote'
> {
  /** The movie being replaced. Its header packs, stream ids and mux rate are kept, and sounds are encoded like its own. */
  like?: ByteInput;
  /** The version of the information pack, 1 by default. */
  version?: 1 | 2;
}

const CARRIED_FORMATS = ['adx', 'aix'];

async function toTrack(
  source: ByteSource,
  original: ByteSource | null | undefined,
  options: MuxOptions,
): Promise<ByteSource> {
  const format = await detectFormat(source);
  if (format?.kind !== 'audio' || CARRIED_FORMATS.includes(format.id)) return source;
  const like = original && CARRIED_FORMATS.includes((await detectFormat(original))?.id ?? '') ? original : undefined;
  const target = like ? undefined : (await openAudio(source)).channels > 2 ? 'aix' : 'sfa';
  const keyPool = (): Promise<ByteSource[]> => soundsIn(options.like ?? source, options);
  return (options.spool ?? spoolInMemory)((sink) =>
    encode(source, sink, { ...options, like, format: target, loop: null, keyPool }),
  );
}

/** Muxes a Sofdec movie. Mono and stereo sounds are encoded as SFA, and those with more channels as AIX. */
export async function mux({ video, audio = [] }: MuxStreams, sink: ByteSink, options: MuxOptions = {}): Promise<void> {
  const { openSfd, writeSfd } = await import('@crikit/sfd');
  const entries = options.like ? (await openSfd(options.like, { signal: options.signal })).entries : [];
  const originals = entries.filter(({ id }) => Number(id) < 0xe0);
  const tracks: ByteSource[] = [];
  for (const [at, input] of audio.entries())
    tracks.push(await toTrack(toSource(input), originals.at(at)?.source, options));
  await writeSfd({ video, audio: tracks }, sink, options);
}
