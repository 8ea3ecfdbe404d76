import type { OffloadedResult, OffloadedWork } from '@crikit/adx-encoder';
import {
  type Audio,
  type ByteInput,
  type ByteSink,
  checkEncodable,
  CrikitError,
  type Loop,
  type PcmInput,
  type PcmSource,
  plural,
  toPcmSource,
  toSource,
} from '@crikit/core';
import { mixChannels } from './convert/channel-mixer.js';
import { resample } from './convert/resampler.js';
import { openUnlocked } from './decode.js';
import { formatNamed, identify, loadHandler, notSupported } from './detect.js';
import type { EncodeRequest, EncoderSettings, Format } from './format.js';
import { type KeyedOptions, keyFor } from './keys.js';
import { openAudio } from './open.js';

/** A place in the input: a number of samples, or of seconds. */
export type Position = number | { readonly seconds: number };

/** The options of {@link encode}. `key` encrypts the output, and is also tried on an encrypted input. */
export interface EncodeOptions extends EncoderSettings, KeyedOptions {
  /** The output's format: `adx`, `sfa`, `ahx`, `aix`, `aud`, or `wav` for IMA. By default that of `like`, or `adx`. */
  format?: string;
  /** The file being replaced. It supplies every setting that is not given, its key included. */
  like?: ByteInput;
  /** The loop, whose end is exclusive and by default the audio's. `null` drops the input's loop. */
  loop?: { readonly start: Position; readonly end?: Position } | 'all' | null;
  /** The output's sample rate. */
  sampleRate?: number;
  /** The output's number of channels. */
  channels?: number;
}

/** Whether a key opens an encrypted sound. */
async function opensWith(audio: Audio): Promise<boolean> {
  try {
    await audio.chunks({ end: 1 })[Symbol.asyncIterator]().next();
    return true;
  } catch (error) {
    if (error instanceof CrikitError && error.code === 'key') return false;
    throw error;
  }
}

async function openInput(input: ByteInput | PcmInput, options: EncodeOptions): Promise<PcmSource> {
  if ('sampleRate' in input) return toPcmSource(input);
  const own = { ...options, subkey: undefined, keyPool: undefined };
  let audio = await openUnlocked(input, own);
  if (audio.cipher !== null && options.key !== undefined && !(await opensWith(audio))) {
    audio = await openUnlocked(input, { ...own, key: undefined });
  }
  const { invalidLoop } = audio.details;
  if (typeof invalidLoop === 'string' && options.loop === undefined) {
    const reason = `the input's loop ${invalidLoop} does not lie inside its ${audio.sampleCount} samples`;
    throw new CrikitError('argument', reason, { hint: 'Give another with --loop, or use --no-loop.' });
  }
  return audio;
}

function chooseLoop(
  pcm: PcmSource,
  original: Audio | undefined,
  { loop, onNote, onWarning }: EncodeOptions,
): Loop | null {
  const all = { start: 0, end: pcm.sampleCount };
  if (loop === 'all') return all;
  if (loop === null) return null;
  if (loop) {
    const samples = (at: Position): number => (typeof at === 'number' ? at : Math.round(at.seconds * pcm.sampleRate));
    const [start, end] = [samples(loop.start), samples(loop.end ?? all.end)];
    if (typeof loop.end === 'number' && end > start && end < pcm.sampleRate / 100 && pcm.sampleCount > pcm.sampleRate) {
      const hint = `For seconds, write ${start}s:${end}s.`;
      onWarning?.(new CrikitError('argument', `the loop is only ${end - start} samples long`, { hint }));
    }
    return { start, end };
  }
  if (pcm.loop && original && !original.loop) onNote?.('the new audio loops, and the original does not');
  if (pcm.loop || !original?.loop) return pcm.loop;
  onNote?.('the original loops and the new audio names no loop, so all of it loops');
  return all;
}

/** Gives audio the loop, channels and rate that the options or the original ask for. */
function conform(pcm: PcmSource, format: string, original: Audio | undefined, options: EncodeOptions): PcmSource {
  const looped = { ...pcm, chunks: pcm.chunks.bind(pcm), loop: chooseLoop(pcm, original, options) };
  checkEncodable(looped, format);
  const channels = options.channels ?? original?.channels ?? pcm.channels;
  const sampleRate = options.sampleRate ?? original?.sampleRate ?? pcm.sampleRate;
  // The resampler is the slow step, so it gets the fewer channels.
  const result = mixChannels(resample(mixChannels(looped, Math.min(channels, pcm.channels)), sampleRate), channels);
  if (channels !== pcm.channels) options.onNote?.(`mixed ${plural(pcm.channels, 'channel')} to ${channels}`);
  if (sampleRate !== pcm.sampleRate) options.onNote?.(`resampled from ${pcm.sampleRate} Hz to ${sampleRate} Hz`);
  return result;
}

function chooseFormat(name: string | undefined, original: Format | undefined): Format {
  const format = name === undefined ? (original ?? formatNamed('adx')) : formatNamed(name);
  if (!format)
    throw new CrikitError('argument', `"${name ?? ''}" is not a format`, {
      hint: 'Use adx, sfa, ahx, aix, aud or wav.',
    });
  if (original && original.id !== format.id) {
    throw new CrikitError('argument', `the output would be ${format.label}, but the original is ${original.label}`);
  }
  return format;
}

/** Does the work that an encoder has handed to its `offload` option. Call it on the other thread. */
export async function runOffloadedWork(work: OffloadedWork): Promise<OffloadedResult> {
  return (await import('@crikit/adx-encoder')).runOffloadedWork(work);
}

/** Encodes a sound of any format that crikit decodes, or samples in memory. */
export async function encode(input: ByteInput | PcmInput, sink: ByteSink, options: EncodeOptions = {}): Promise<void> {
  const like = options.like && toSource(options.like);
  const format = chooseFormat(options.format, like && (await identify(like)).format);
  const handler = await loadHandler(format);
  if (!handler.encode) throw notSupported('encoding', format);

  const pcm = await openInput(input, options);
  const original = like ? { source: like, audio: await openAudio(like, options) } : null;
  let { key } = options;
  if (original?.audio.cipher) {
    if (key !== undefined && !(await opensWith(original.audio))) {
      throw new CrikitError('key', `wrong key: ${key} does not open the original`, {
        hint: 'Leave out --key to recover it.',
      });
    }
    key = await keyFor(original.source, options);
  } else if (original && key !== undefined && options.cipher === undefined) {
    options.onNote?.('the original is not encrypted, so neither is the output; give --cipher to encrypt it');
    key = undefined;
  }
  if (options.cipher !== undefined && key === undefined)
    throw new CrikitError('argument', `cipher ${options.cipher} needs a key`);

  const keepChannelOrder = options.keepChannelOrder ?? ('format' in pcm && pcm.format === 'aix');
  const request: EncodeRequest = { ...options, key, keepChannelOrder, extension: format.extension, original };
  await handler.encode(
    conform(pcm, format.id, original?.audio, { ...options, channels: options.channels ?? handler.maxChannels }),
    sink,
    request,
  );
}
