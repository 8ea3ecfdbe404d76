import {
  type Audio,
  type ByteSink,
  checkEncodable,
  CrikitError,
  type PcmInput,
  type PcmSource,
  plural,
} from '@crikit/core';
import { checkedPcm, checkSink, isPcmInput } from '@crikit/core/internal';
import { formatNamed, formats, notSupported } from '../detect.js';
import type { EncodeRequest, Format } from '../format.js';
import { loadHandler } from '../formats/handlers.js';
import { givenKeys, keyOfOriginal, settledKey } from '../keys/keyring.js';
import { checkFacadeOptions } from '../option-rules.js';
import { openTree, type TreeInput } from '../tree/node.js';
import { mixChannels } from './channel-mixer.js';
import { openInput } from './input.js';
import { chooseLoop } from './loop-choice.js';
import { type Original, originalOf } from './original.js';
import { resample } from './resampler.js';
import { checkCipher, checkSettings, type EncodeOptions, isKeyless, reportUnused } from './settings.js';
import { noteLoudness, withVolume } from './volume.js';

/** Gives audio the loop, channels, rate and volume that the options or the original ask for. */
async function conform(
  pcm: PcmSource,
  format: Format,
  original: Original | null,
  options: EncodeOptions,
): Promise<PcmSource> {
  const { invalidLoop } = pcm as Partial<Audio>;
  if (invalidLoop && options.loop === undefined) {
    const reason = `the input's loop ${invalidLoop} does not lie inside its ${pcm.sampleCount} samples`;
    throw new CrikitError('argument', reason, { hint: { code: 'give-loop' } });
  }
  const looped = { ...pcm, chunks: pcm.chunks.bind(pcm), loop: await chooseLoop(pcm, original, options) };
  checkEncodable(looped, format.id);
  const channels = options.channels ?? format.maxChannels ?? original?.channels ?? pcm.channels;
  const sampleRate = options.sampleRate ?? original?.sampleRate ?? pcm.sampleRate;
  // The resampler is the slow step, so it gets the fewer channels.
  const mixed = mixChannels(looped, Math.min(channels, pcm.channels));
  const { volume } = options;
  if (volume === undefined && original?.audio)
    await noteLoudness(mixChannels(mixed, channels), original.audio, options);
  // Resampling can overshoot, so a fixed gain comes before it, and one that must not clip after it.
  const quieter = typeof volume === 'number' ? await withVolume(mixed, null, options) : mixed;
  const converted = mixChannels(resample(quieter, sampleRate), channels);
  if (channels !== pcm.channels) options.onNote?.(`mixed ${plural(pcm.channels, 'channel')} to ${channels}`);
  if (sampleRate !== pcm.sampleRate) options.onNote?.(`resampled from ${pcm.sampleRate} Hz to ${sampleRate} Hz`);
  return volume === 'match' ? withVolume(converted, original, options) : converted;
}

/** The one key that was given to write under. */
export function soleKey(options: EncodeOptions): string | undefined {
  const keys = givenKeys(options);
  if (keys.length > 1)
    throw new CrikitError('argument', `there are ${keys.length} keys, and no original to tell which to write under`);
  return keys.at(0);
}

/** The key to encrypt the output with: the original's, or a given one. */
export async function outputKey(
  format: Format,
  original: Original | null,
  options: EncodeOptions,
): Promise<string | undefined> {
  const { cipher } = options;
  const isGiven = givenKeys(options).length > 0;
  checkCipher(format, cipher);
  if (!format.ciphers || (original && isKeyless(cipher))) return undefined;
  if (original?.cipher) {
    const found = await original.key();
    if (!found)
      throw new CrikitError('key', `the original is encrypted with cipher ${original.cipher}`, {
        hint: { code: 'give-key' },
      });
    return cipher !== undefined && cipher !== original.cipher && isGiven ? soleKey(options) : settledKey(found);
  }
  if (original && cipher === undefined) {
    if (isGiven) options.onNote?.('the original is not encrypted, so neither is the output', { code: 'give-cipher' });
    return undefined;
  }
  if (cipher !== undefined && !isKeyless(cipher) && !isGiven)
    throw new CrikitError('argument', `cipher ${cipher} needs a key`);
  return soleKey(options);
}

/** Encodes opened audio in a format, like an original if there is one. */
export async function encodeAs(
  pcm: PcmSource,
  sink: ByteSink,
  format: Format,
  original: Original | null,
  options: EncodeOptions,
): Promise<void> {
  const handler = await loadHandler(format);
  if (!handler.encode) throw notSupported('encoding', format);
  checkSettings([format], options);
  const request: EncodeRequest = {
    ...options,
    key: await outputKey(format, original, options),
    subkey: original?.subkey ?? options.subkey,
    extension: options.format?.toLowerCase(),
    like: original?.form ?? null,
    reportUnused: (option, cause) => reportUnused(option, cause, options),
    onWarning(warning) {
      // Every encoder tells of a loop that it cannot keep before it writes anything.
      if (options.strict && options.loop && warning.advice?.code === 'drop-loop')
        reportUnused('loop', warning.reason, options);
      options.onWarning?.(warning);
    },
  };
  await handler.encode(await conform(pcm, format, original, options), sink, request);
}

/** The format that a name stands for, or else the original's, or else ADX. */
export function chooseFormat(name: string | undefined, original: Format | undefined): Format {
  const format = name === undefined ? (original ?? formatNamed('adx')) : formatNamed(name);
  if (!format) {
    const known = formats.filter(({ can }) => can.includes('encode')).map(({ extension }) => extension);
    throw new CrikitError('argument', `"${name ?? ''}" is not a format`, { hint: `Use one of ${known.join(', ')}.` });
  }
  if (original && original.id !== format.id)
    throw new CrikitError('argument', `the output would be ${format.label}, but the original is ${original.label}`);
  if (!format.can.includes('encode')) throw notSupported('encoding', format);
  return format;
}

/** Encodes a sound of any format that crikit decodes, or samples in memory. */
export async function encode(input: TreeInput | PcmInput, sink: ByteSink, options: EncodeOptions = {}): Promise<void> {
  checkSink(sink);
  checkFacadeOptions(options);
  const like = options.like && openTree(options.like, { subkey: options.subkey });
  const format = chooseFormat(options.format, like && (await like.identify()).format);
  const pcm = isPcmInput(input)
    ? { ...('kind' in input && input), ...checkedPcm(input) }
    : await openInput(openTree(input, { ...options, subkey: undefined }), options);
  if (!format.ciphers && givenKeys(options).length > 0 && !(pcm as Partial<Audio>).cipher)
    reportUnused('key', `${format.label} has no cipher, and the input is not encrypted`, options);
  if (options.subkey && !like && (!format.ciphers || givenKeys(options).length === 0))
    reportUnused('subkey', 'the output is not encrypted', options);
  const original = like ? await originalOf(like, keyOfOriginal(like, options)) : null;
  await encodeAs(pcm, sink, format, original, options);
}
