import { basename, join } from 'node:path';
import type { Command } from 'commander';
import { decode, type DecodeOptions, detect, type OpenOptions } from 'crikit';
import {
  forceOption,
  imaRoundingOption,
  jobsOption,
  keyOption,
  type OutputFlags,
  seconds,
  UsageError,
  wholeNumber,
} from '../arguments.js';
import { defaultWavPath, outputPaths } from '../batch/output-paths.js';
import { findSounds } from '../batch/sounds.js';
import { type Input, isFolder, labelOf, openInput } from '../files/inputs.js';
import { checkOutputIsNotTerminal, writeOutput } from '../files/outputs.js';
import { attempt, reportAbout } from '../terminal.js';

interface Flags extends Partial<OutputFlags>, Pick<OpenOptions, 'key' | 'imaRounding'> {
  loops?: number;
  fade?: number;
  jobs?: number;
}

const settingsOf = ({ key, loops, fade, imaRounding }: Flags): DecodeOptions => ({
  key,
  loops,
  fadeSeconds: fade,
  imaRounding,
});

async function decodeOne(
  label: string,
  { source, options }: Omit<Input, 'path'>,
  output: string,
  flags: Flags,
): Promise<void> {
  checkOutputIsNotTerminal({ output });
  await attempt(label, () =>
    writeOutput({ ...flags, output }, 'Decoding', (sink, task) =>
      decode(source, sink, { ...options, ...settingsOf(flags), ...task }),
    ),
  );
}

function outputForOne(argument: string, { output }: Flags): string {
  if (output === undefined) return argument === '-' ? '-' : defaultWavPath(argument);
  return isFolder(output) || /[/\\]$/.test(output) ? join(output, basename(defaultWavPath(argument))) : output;
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  const { output } = flags;
  const lone = inputs.length === 1 && !isFolder(inputs[0]) ? await openInput(inputs[0]) : undefined;
  if (lone && (await detect(lone.source))?.kind !== 'container') {
    return decodeOne(labelOf(inputs[0]), lone, outputForOne(inputs[0], flags), flags);
  }

  const survey = await findSounds(inputs, output, lone && new Map([[inputs[0], lone.path]]));
  const { sounds } = survey;
  if (output === '-' || (output?.toLowerCase().endsWith('.wav') && !isFolder(output))) {
    if (sounds.length !== 1)
      throw new UsageError(`there are ${sounds.length} sounds, so -o must name a folder and not ${output}`);
    const [{ label, source, subkey }] = sounds;
    return decodeOne(label, { source, options: { ...reportAbout(label), subkey } }, output, flags);
  }
  const paths = outputPaths(sounds, inputs.length, output, 'wav');
  const conversions = sounds.map((sound, at) => ({ sound, output: paths[at], keySource: sound.source }));
  const { runBatch } = await import('../batch/batch.js');
  await runBatch(survey, conversions, { ...flags, action: 'decode', settings: settingsOf(flags) });
}

export function addDecodeCommand(program: Command): void {
  program
    .command('decode')
    .summary('decode sounds to WAV')
    .description(
      'Decode to 16-bit WAV, with the loop kept in a smpl chunk. A container, a folder or several inputs fill a folder. Without --key, the key of encrypted ADX and AHX is recovered.',
    )
    .argument('<input...>', 'sounds, containers or folders')
    .option('-o, --output <path>', 'the WAV file or the folder; by default beside the input')
    .addOption(forceOption())
    .addOption(keyOption('decrypt with this key'))
    .option('--loops <count>', 'play the loop this many times, then the ending', wholeNumber(1))
    .option('--fade <seconds>', 'after the loops, go on looping while fading out', seconds)
    .addOption(imaRoundingOption())
    .addOption(jobsOption())
    .action(run);
}
