import { type Command, InvalidArgumentError, Option } from 'commander';
import type { EncodeOptions } from 'crikit';
import { FORMAT_SETTINGS } from 'crikit/internal';
import { imaRoundingOption, type KeyFlags, keyOption, numberChoice, UsageError, wholeNumber } from './common.js';
import { loopRange } from './times.js';

/** The flags that the library takes under the same name. */
const SAME_NAMES = [...FORMAT_SETTINGS, 'channels', 'volume', 'imaRounding'] as const;

/** The flags that {@link addEncoderOptions} adds. */
export interface EncoderFlags extends Pick<EncodeOptions, (typeof SAME_NAMES)[number]>, KeyFlags {
  loop?: EncodeOptions['loop'] | false;
  rate?: number;
}

function volume(text: string): EncodeOptions['volume'] {
  if (text === 'match') return text;
  // A bare number might be meant as a factor.
  if (!/^[+-]?(?:\d+\.?\d*|\.\d+) ?db$/i.test(text))
    throw new InvalidArgumentError('Give match, or decibels such as -3dB.');
  return parseFloat(text);
}

function loopOnce(text: string, earlier: EncoderFlags['loop']): EncoderFlags['loop'] {
  if (earlier === false) throw new UsageError('--loop and --no-loop contradict each other');
  return loopRange(text);
}

export const volumeOption = (): Option =>
  new Option('--volume <volume>', "match for the original's loudness, or a gain such as -3dB").argParser(volume);

export const cipherOption = (): Option =>
  numberChoice(
    '--cipher <cipher>',
    'ADX: by default 9 for a numeric key and 8 for any other. HCA: 56 with a key, or 0 or 1',
    [0, 1, 8, 9, 56],
  );

export const effortOption = (): Option =>
  new Option('--effort <effort>', 'how hard the encoder searches; by default normal').choices([
    'fast',
    'normal',
    'best',
  ]);

export const channelOrderOption = (): Option =>
  new Option('--keep-channel-order', "AIX: six channels are in layer order already, whatever the input's speakers");

/** Adds the flags of every command that encodes. */
export function addEncoderOptions(command: Command, keyPurpose: string): Command {
  return command
    .addOption(effortOption())
    .option(
      '--loop <range>',
      'loop between times (1:23.5-2:10), seconds (1s:20.5s) or samples (44100:882000); all; or auto to find it',
      loopOnce,
    )
    .addOption(
      new Option('--no-loop', "drop the input's loop").argParser((_none, earlier: EncoderFlags['loop']) => {
        if (earlier) throw new UsageError('--loop and --no-loop contradict each other');
        return false as const;
      }),
    )
    .addOption(volumeOption())
    .addOption(keyOption(keyPurpose))
    .addOption(cipherOption())
    .option('--rate <hertz>', 'resample to this rate', wholeNumber(0))
    .option('--channels <count>', 'mix up or down to this many channels', wholeNumber(0))
    .addOption(numberChoice('--adx-version <version>', 'ADX: the header version; by default 4', [3, 4]))
    .addOption(
      numberChoice('--adx-encoding <encoding>', 'ADX: 2 fixed predictors, 3 standard, 4 exponential', [2, 3, 4]),
    )
    .option(
      '--cutoff <hertz>',
      'ADX: the high-pass cut-off, or auto for the one that suits the sound; by default 500',
      (text) => (text === 'auto' ? text : wholeNumber(0)(text)),
    )
    .addOption(channelOrderOption())
    .option('--bit-rate <kbps>', 'AHX: kilobits a second', wholeNumber(1))
    .addOption(
      new Option('--quality <quality>', 'HCA: the frame size and the bands; by default high').choices([
        'highest',
        'high',
        'middle',
        'low',
        'lowest',
      ]),
    )
    .addOption(new Option('--hca-version <version>', 'HCA: the version; by default 2.0').choices(['1.3', '2.0', '3.0']))
    .option('--block-size <bytes>', 'IMA WAV: the size of a block', wholeNumber(1))
    .addOption(new Option('--aud-codec <codec>', 'AUD: the codec; by default ima').choices(['ima', 'westwood']))
    .addOption(numberChoice('--aud-header <bytes>', "AUD: the header's size; by default 12", [8, 12]))
    .addOption(imaRoundingOption());
}

/** The library's options for some encoder flags. They are plain data, so they can be sent to a worker. */
export function encoderSettings(flags: EncoderFlags): EncodeOptions {
  const same = Object.fromEntries(SAME_NAMES.map((name) => [name, flags[name]]));
  const loop = flags.loop === false ? null : flags.loop;
  return { ...same, keys: flags.key, sampleRate: flags.rate, loop, strict: true };
}
