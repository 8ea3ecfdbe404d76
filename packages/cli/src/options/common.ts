import { CrikitError } from '@crikit/core';
import { type Command, InvalidArgumentError, Option } from 'commander';

/** A command line that parses but asks for the impossible. It ends with status 2. */
export class UsageError extends CrikitError {
  constructor(reason: string) {
    super('argument', reason);
  }
}

/** Parses a whole number in a range. */
export function wholeNumber(min: number, max = Infinity): (text: string) => number {
  return (text) => {
    if (!/^(?:\d+|0x[\da-f]+)$/i.test(text) || Number(text) < min || Number(text) > max)
      throw new InvalidArgumentError(`Give a whole number from ${min} ${max < Infinity ? `to ${max}` : 'up'}.`);
    return Number(text);
  };
}

/** An option that takes one of a few numbers. */
export function numberChoice(flags: string, description: string, choices: number[]): Option {
  return new Option(flags, description).choices(choices.map(String)).argParser((text) => {
    if (!choices.map(String).includes(text))
      throw new InvalidArgumentError(`Allowed choices are ${choices.join(', ')}.`);
    return Number(text);
  });
}

const repeatable = (flags: string, description: string): Option =>
  new Option(flags, description).argParser((text, earlier: string[] | undefined) => [...(earlier ?? []), text]);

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

/** The flags that unlock audio. */
export interface KeyFlags {
  key?: string[];
  subkey?: number;
}

export const keyOption = (purpose: string): Option =>
  repeatable('-k, --key <key>', `${purpose}: start:mult:add in hex, a key string, or a 64-bit code`);

export const subkeyOption = (): Option =>
  new Option('--subkey <number>', 'the subkey of the bank that the file was cut out of').argParser(
    wholeNumber(0, 0xffff),
  );

export const ENTRY_HELP = 'an index, a name, a stream id (0xC0, @SFA0), id:N, or a path of these (BGM.AFS/3)';

export const entryOption = (): Option => repeatable('--entry <entry>', `only this, and may be repeated: ${ENTRY_HELP}`);

export const jobsOption = (): Option =>
  new Option('-j, --jobs <count>', 'how many threads to use; by default one a processor').argParser(wholeNumber(1));

export const imaRoundingOption = (): Option =>
  new Option('--ima-rounding <rounding>', 'how IMA ADPCM rounds; use multiply for files that FFmpeg wrote').choices([
    'standard',
    'multiply',
  ]);
