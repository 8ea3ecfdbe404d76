import {
  type AudioInfo,
  checkEncodable,
  CrikitError,
  type Effort,
  type Hint,
  LIMITS,
  plural,
  type TaskOptions,
} from '@crikit/core';
import type { HcaSettings } from '@crikit/hca';
import { encryptingTable, FORMAT, inverseOf, keylessTable } from '@crikit/hca/internal';
import { type HcaQuality, nearestQuality, presetRate, QUALITIES, usualChannels, usualForm } from './hca-presets.js';
import { MAX_CHANNELS } from './kernel/workspace.js';
import { checkedLike } from './like.js';
import type { Offload } from './pieces.js';

/** The options of the HCA encoder. One that is given overrides what `like` says. */
export interface HcaEncodeOptions extends TaskOptions {
  /** How hard to search. The default is `normal`. */
  effort?: Effort;
  /**
   * The settings of the file being replaced, from `readHcaSettings`. If the audio has other channels than that file,
   * the frame size and the bands are those of the preset nearest to it.
   */
  like?: HcaSettings;
  /** The frame size and the bands. The default is `high`, a sixth of the size of 16-bit samples. */
  quality?: HcaQuality;
  /** The default is 2.0. Version 1.3 cannot rebuild high bands, so the low presets cut them off. */
  version?: '1.3' | '2.0' | '3.0';
  /** Encrypts with this key, under cipher 56: a 64-bit code, in decimal or hex if it is text. */
  key?: string | bigint;
  /** The subkey of the AWB that the file is for. */
  subkey?: number;
  /** 0 for none, 1 for the fixed table, or 56, which needs a key. By default it is 56 with a key, and otherwise 0. */
  cipher?: 0 | 1 | 56;
  /** Lets the pieces of a sound of more than a few seconds be encoded on other threads. The output is the same. */
  offload?: Offload;
  /** How many pieces `offload` may have at once. Twice its threads keeps them all busy. The default is 4. */
  piecesInFlight?: number;
}

const MAX_PIECES_IN_FLIGHT = 1024;

export function refuse(reason: string, hint?: string | Hint): never {
  throw new CrikitError('argument', reason, { format: FORMAT, hint });
}

function checkRange(what: string, value: number, high: number, hint?: Hint): void {
  if (!Number.isInteger(value) || value < 1 || value > high)
    refuse(`${what} is ${value}, and must be from 1 to ${high}`, value > high ? hint : undefined);
}

function checkChoice<T extends string | number>(what: string, value: T | undefined, choices: readonly T[]): void {
  if (value === undefined || choices.includes(value)) return;
  const [found, ...allowed] = [value, ...choices].map((choice) => JSON.stringify(choice));
  refuse(`${what} is ${found}, and must be one of ${allowed.join(', ')}`);
}

function checkRequest(info: AudioInfo, options: HcaEncodeOptions): void {
  checkRange('the channel count', info.channels, MAX_CHANNELS, { code: 'mix-down', channels: MAX_CHANNELS });
  checkRange('the sample rate', info.sampleRate, LIMITS.sampleRate, {
    code: 'resample',
    sampleRate: LIMITS.sampleRate,
  });
  checkEncodable(info, FORMAT);
  checkChoice('the quality', options.quality, QUALITIES);
  checkChoice('the version', options.version, ['1.3', '2.0', '3.0']);
  checkChoice('the cipher', options.cipher, [0, 1, 56]);
  checkRange('the number of pieces in flight', options.piecesInFlight ?? 1, MAX_PIECES_IN_FLIGHT);
}

function defaultSettings(channels: number): HcaSettings {
  return {
    ...usualForm('2.0'),
    ...usualChannels(channels),
    ...presetRate('high', channels),
    cipher: 0,
    isOnlyMarked: false,
    masksTags: false,
    headerBytes: null,
    volume: null,
    commentHex: null,
  };
}

function withRate(settings: HcaSettings, channels: number, options: HcaEncodeOptions): HcaSettings {
  if (settings.channels === channels)
    return { ...settings, ...(options.quality && presetRate(options.quality, channels)) };
  const quality = options.quality ?? nearestQuality(settings);
  options.onNote?.(
    `the original has ${plural(settings.channels, 'channel')} and the audio ${channels}, so the frame size and the bands are those of the quality "${quality}"`,
  );
  return { ...settings, ...usualChannels(channels), ...presetRate(quality, channels) };
}

function withVersion(settings: HcaSettings, { version }: HcaEncodeOptions): HcaSettings {
  const changed =
    version === undefined || version === settings.version ? settings : { ...settings, ...usualForm(version) };
  if (!changed.chunks.includes('dec')) return changed;
  return { ...changed, bands: changed.baseBands + changed.stereoBands, bandsPerGroup: 0 };
}

function withCipher(settings: HcaSettings, options: HcaEncodeOptions): HcaSettings {
  const { key, cipher = key === undefined ? settings.cipher : 56 } = options;
  const wasOnlyMarked = settings.cipher === 56 && settings.isOnlyMarked;
  if (key !== undefined && cipher !== 56) refuse(`cipher ${cipher} takes no key`);
  if (key === undefined && cipher === 56 && !wasOnlyMarked) refuse('cipher 56 needs a key', { code: 'give-key' });
  if (key !== undefined && wasOnlyMarked) {
    const reason = 'the original is marked as encrypted but is not, so its game may have no key to play this with';
    options.onWarning?.(new CrikitError('key', reason, { format: FORMAT }));
  }
  const isOnlyMarked = cipher === 56 && key === undefined;
  return {
    ...settings,
    cipher,
    isOnlyMarked,
    masksTags: cipher === settings.cipher ? settings.masksTags : cipher === 56,
  };
}

/** The settings that some audio gets: the original's or the usual ones, changed as the options and the audio demand. */
export function chooseSettings(info: AudioInfo, options: HcaEncodeOptions): HcaSettings {
  checkRequest(info, options);
  const model = options.like === undefined ? defaultSettings(info.channels) : checkedLike(options.like);
  return withCipher(withVersion(withRate(model, info.channels, options), options), options);
}

/** For each plain byte of a frame, the byte to store. Null if they are the same. */
export function storingTable({ cipher }: HcaSettings, options: HcaEncodeOptions): Uint8Array | null {
  if (options.key !== undefined) return encryptingTable(options.key, options.subkey, options);
  return cipher === 1 ? inverseOf(keylessTable()) : null;
}
