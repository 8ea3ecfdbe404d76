import { CrikitError } from '@crikit/core';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { EncodeOptions, OpenOptions, Position } from 'crikit';

/** A command line that parses but asks for the impossible. It ends with status 2. */
export class UsageError extends CrikitError {
  constructor(reason: string) {
    super('argument', reason);
  }
}

/** Parses a whole number of at least `min`. */
export function wholeNumber(min: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < min)
      throw new InvalidArgumentError(`Give a whole number from ${min} up.`);
    return Number(text);
  };
}

const SECONDS = /^(?:\d+\.?\d*|\.\d+)s?$/;

/** Parses a number of seconds. */
export function seconds(text: string): number {
  if (!SECONDS.test(text)) throw new InvalidArgumentError('Give seconds, such as 10 or 2.5.');
  return parseFloat(text);
}

function position(text: string): Position {
  if (/^\d+$/.test(text)) return Number(text);
  if (SECONDS.test(text)) return { seconds: parseFloat(text) };
  throw new InvalidArgumentError('Give samples (44100:882000), seconds (1s:20.5s) or all.');
}

function loopRange(text: string): EncodeOptions['loop'] {
  if (text === 'all') return 'all';
  const [start, ...rest] = text.split(':');
  const end = rest.join(':');
  return { start: position(start), end: end ? position(end) : undefined };
}

/** An option that takes one of a few numbers. */
export function numberChoice(flags: string, description: string, choices: number[]): Option {
  return new Option(flags, description).choices(choices.map(String)).argParser((text) => {
    if (!choices.map(String).includes(text))
      throw new InvalidArgumentError(`Allowed choices are ${choices.join(', ')}.`);
    return Number(text);
  });
}

/** The flags that say where output goes. */
export interface OutputFlags {
  output: string;
  force?: boolean;
}

export const forceOption = (): Option => new Option('-f, --force', 'overwrite files that exist');

/** Adds a required `-o`, and `--force`. */
export function addOutputOptions(command: Command, description: string, placeholder = 'file'): Command {
  return command.requiredOption(`-o, --output <${placeholder}>`, description).addOption(forceOption());
}

export const keyOption = (purpose: string): Option =>
  new Option('-k, --key <key>', `${purpose}: start:mult:add in hex, a key string, or a 64-bit code`);

export const cipherOption = (): Option =>
  numberChoice('--cipher <cipher>', 'the ADX cipher; by default 9 for a numeric key and 8 for any other', [8, 9]);

export const effortOption = (): Option =>
  new Option('--effort <effort>', 'how hard the encoder searches; by default normal').choices([
    'fast',
    'normal',
    'best',
  ]);

export const jobsOption = (): Option =>
  new Option('-j, --jobs <count>', 'how many threads to use; by default one a processor').argParser(wholeNumber(1));

export const channelOrderOption = (): Option =>
  new Option('--keep-channel-order', 'AIX: six channels are in layer order already, as decode gives them, and not 5.1');

export const imaRoundingOption = (): Option =>
  new Option('--ima-rounding <rounding>', 'how IMA ADPCM rounds; use multiply for files that FFmpeg wrote').choices([
    'standard',
    'multiply',
  ]);

/** The flags that {@link addEncoderOptions} adds. */
export interface EncoderFlags
  extends Omit<EncodeOptions, 'loop' | 'like' | keyof OpenOptions>, Pick<OpenOptions, 'key' | 'imaRounding'> {
  loop?: EncodeOptions['loop'] | false;
  rate?: number;
}

/** Adds the flags that `encode` and `replace` share. */
export function addEncoderOptions(command: Command): Command {
  return command
    .addOption(effortOption())
    .option('--loop <start:end>', 'loop this range, in samples (44100:882000) or seconds (1s:20.5s), or all', loopRange)
    .option('--no-loop', "drop the input's loop")
    .addOption(keyOption('encrypt with this key'))
    .addOption(cipherOption())
    .option('--rate <hertz>', 'resample to this rate', wholeNumber(0))
    .option('--channels <count>', 'mix up or down to this many channels', wholeNumber(0))
    .addOption(numberChoice('--adx-version <version>', 'ADX: the header version; by default 4', [3, 4]))
    .addOption(
      numberChoice('--adx-encoding <encoding>', 'ADX: 2 fixed predictors, 3 standard, 4 exponential', [2, 3, 4]),
    )
    .option('--cutoff <hertz>', 'ADX: the high-pass cut-off; by default 500', wholeNumber(0))
    .addOption(channelOrderOption())
    .option('--bit-rate <kbps>', 'AHX: kilobits a second', wholeNumber(1))
    .option('--block-size <bytes>', 'IMA WAV: the size of a block', wholeNumber(1))
    .addOption(new Option('--aud-codec <codec>', 'AUD: the codec; by default ima').choices(['ima', 'westwood']))
    .addOption(numberChoice('--aud-header <bytes>', "AUD: the header's size; by default 12", [8, 12]))
    .addOption(imaRoundingOption());
}

/** The flags that the library takes under the same name. */
const SAME_NAMES = [
  'effort',
  'key',
  'cipher',
  'channels',
  'adxVersion',
  'adxEncoding',
  'cutoff',
  'keepChannelOrder',
  'bitRate',
  'blockSize',
  'audCodec',
  'audHeader',
  'imaRounding',
] as const;

/** The library's options for some encoder flags. They are plain data, so they can be sent to a worker. */
export function encoderSettings(flags: EncoderFlags): EncodeOptions {
  const same = Object.fromEntries(SAME_NAMES.map((name) => [name, flags[name]]));
  return { ...same, sampleRate: flags.rate, loop: flags.loop === false ? null : flags.loop };
}
