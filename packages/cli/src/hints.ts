import type { Hint } from '@crikit/core';
import { wordHint } from '@crikit/core/internal';

type LoopUnits = Extract<Hint, { code: 'loop-units' }>;

const WITH_FFMPEG = 'Convert it to WAV or FLAC, or put an ffmpeg on the PATH';

export const flagOf = (option: string): string =>
  option === 'sampleRate' ? '--rate' : `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function loopReadings({ start, end, inSeconds }: LoopUnits): string {
  const spell = (unit: string): string =>
    `--loop ${start}${inSeconds === 'start' ? 's' : unit}${end === undefined ? '' : `:${end}${inSeconds === 'end' ? 's' : unit}`}`;
  const isClock = end !== undefined && end < 60 && inSeconds !== 'start';
  const clock = isClock ? `, or --loop ${start}:${end < 10 ? '0' : ''}${end}- to loop from that time on` : '';
  return `Write ${spell('s')} for seconds, or ${spell('smp')} for samples${clock}.`;
}

/** The words for hints that a flag or a command answers. */
const WORDS: { [Code in Hint['code']]?: string | ((hint: Extract<Hint, { code: Code }>) => string) } = {
  overwrite: 'Add --force to overwrite it.',
  'give-key': "Give the game's key with --key.",
  'check-key': 'Check --key, or leave it out to have the key recovered.',
  'give-subkey': "Check --key. A file that was cut out of a bank needs that bank's --subkey too.",
  'pool-keys': 'Give --key, or run `crikit key` on more files of the same game.',
  'omit-plain': 'Leave out --plain.',
  'give-cipher': 'Add --cipher to encrypt it all the same.',
  'encode-with-key': 'Run `crikit encode` with --key instead.',
  'encode-first': 'Run `crikit encode` on it first.',
  'encode-again': 'Encode it again with --like and the original.',
  'encode-on-packing': 'Add --encode to have it encoded like that entry.',
  'mix-down': ({ channels }) => `Encode it with --channels ${channels}.`,
  resample: ({ sampleRate }) => `Encode it with --rate ${sampleRate} or less.`,
  'keep-channel-order': 'If it was decoded from an AIX and then edited, add --keep-channel-order.',
  'give-cutoff': 'Encode it with --cutoff 500.',
  'give-loop': 'Use --loop or --no-loop to choose.',
  'drop-loop': 'Encode it with --no-loop.',
  'loop-units': loopReadings,
  'unused-option': ({ option }) =>
    option === 'format' ? "Correct --format or the output's extension." : `Leave out ${flagOf(option)}.`,
  'match-volume': 'Add --volume match if that is not meant.',
  convert: `${WITH_FFMPEG} for \`crikit encode\` to use.`,
  'convert-or-store': `${WITH_FFMPEG}, or add --raw to store it as it is.`,
  'get-ffmpeg': 'Put an ffmpeg on the PATH.',
  'run-ffmpeg': ({ command, then }) => `Put an ffmpeg on the PATH, or run this elsewhere and ${then}: ${command}`,
  'store-raw': 'Add --raw to store it all the same.',
  'list-entries': '`crikit list` shows the entries.',
  'extract-parts': '`crikit extract` gives each sound by itself.',
};

/** Some text, and then a hint in the command line's words. */
export function withHint(text: string, hint: Hint | undefined): string {
  if (!hint) return text;
  const words = WORDS[hint.code] ?? wordHint(hint);
  return `${text}. ${typeof words === 'string' ? words : words(hint as never)}`;
}

/** The message of an error or a finding in the command line's words. */
export const messageOf = ({ message, summary, advice }: { message: string; summary: string; advice?: Hint }): string =>
  advice ? withHint(summary, advice) : message;
