import { type ByteSource, CrikitError, type TaskOptions } from '@crikit/core';
import type { EncoderSettings, Format } from '../format.js';
import type { KeyedOptions } from '../keys/keyring.js';
import type { TreeInput, TreeNode } from '../tree/node.js';

/** A place in the input: a number of samples, or of seconds. A bare number is samples. */
export type Position = number | { readonly seconds: number } | { readonly samples: number };

/** The options of {@link encode}. `key` encrypts the output, and is also tried on an encrypted input. */
export interface EncodeOptions extends EncoderSettings, KeyedOptions {
  /** The output's format, by its extension, where `wav` is IMA. By default that of `like`, or `adx`. */
  format?: string;
  /** The file being replaced. It supplies every setting that is not given, its key included. */
  like?: TreeInput;
  /** The loop, whose end is exclusive and by default the audio's. `auto` finds it, and `null` drops the input's. */
  loop?: { readonly start: Position; readonly end?: Position } | 'all' | 'auto' | null;
  /** The output's sample rate. */
  sampleRate?: number;
  /** The output's number of channels. */
  channels?: number;
  /** A gain in decibels, or `match` for the original's loudness. */
  volume?: number | 'match';
  /** Refuses what would otherwise get a warning: an option that cannot take effect, or a loop whose unit is in doubt. */
  strict?: boolean;
  /** Converts a file that crikit does not decode into one that it does. Gives null if it has no way to. */
  importAudio?: (input: TreeNode, options: TaskOptions) => Promise<ByteSource | null>;
}

/** The options that only some formats' encoders have. */
export const FORMAT_SETTINGS = [
  'effort',
  'cipher',
  'adxVersion',
  'adxEncoding',
  'cutoff',
  'keepChannelOrder',
  'bitRate',
  'quality',
  'hcaVersion',
  'blockSize',
  'audCodec',
  'audHeader',
] as const;

/** The options that every encoder has. */
const COMMON_SETTINGS = ['loop', 'sampleRate', 'channels', 'volume'] as const;

export type Setting = (typeof FORMAT_SETTINGS)[number] | (typeof COMMON_SETTINGS)[number];

/** The encoder's options that are given. */
export const givenSettings = (options: EncodeOptions): Setting[] =>
  [...FORMAT_SETTINGS, ...COMMON_SETTINGS].filter((name) => options[name] !== undefined);

const takes = ({ settings = [] }: Format, name: Setting): boolean => [...settings, ...COMMON_SETTINGS].includes(name);

/** Tells of an option that has no effect, or if `strict` refuses it. */
export function reportUnused(
  option: string,
  cause: string,
  options: Pick<EncodeOptions, 'strict' | 'onWarning'>,
): void {
  const error = new CrikitError('argument', `an option has no effect, since ${cause}`, {
    hint: { code: 'unused-option', option },
  });
  if (options.strict) throw error;
  options.onWarning?.(error);
}

/** Tells of each given option that none of the formats to be written has. */
export function checkSettings(formats: readonly Format[], options: EncodeOptions): void {
  const labels = [...new Set(formats.map(({ label }) => label))].join(' and ');
  for (const name of givenSettings(options))
    if (!formats.some((format) => format.can.includes('encode') && takes(format, name)))
      reportUnused(name, labels ? `the output is ${labels}` : 'nothing is encoded', options);
}

/** Options without those that are meant for other formats, for a job on many sounds. */
export function settingsFor<Options extends EncodeOptions>(format: Format | null, options: Options): Options {
  const others = givenSettings(options).filter((name) => !format?.can.includes('encode') || !takes(format, name));
  return { ...options, ...Object.fromEntries(others.map((name) => [name, undefined])) };
}

/** Whether a cipher has no key. */
export const isKeyless = (cipher: number | undefined): boolean => cipher === 0 || cipher === 1;

/** Throws if a cipher is another format's. */
export function checkCipher({ ciphers, label }: Format, cipher: number | undefined): void {
  if (cipher === undefined || !ciphers || ciphers.includes(cipher)) return;
  throw new CrikitError('argument', `${label} has no cipher ${cipher}`, {
    hint: ciphers.length > 0 ? `It has ${ciphers.join(', ')}.` : 'A key alone masks it.',
  });
}
