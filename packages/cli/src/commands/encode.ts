import { extname, join, parse } from 'node:path';
import { fileSource } from '@crikit/core/node';
import type { Command } from 'commander';
import { detect, encode } from 'crikit';
import {
  addEncoderOptions,
  addOutputOptions,
  type EncoderFlags,
  encoderSettings,
  jobsOption,
  type OutputFlags,
  UsageError,
} from '../arguments.js';
import type { Conversion } from '../batch/batch.js';
import { outputPaths } from '../batch/output-paths.js';
import { findSounds, type Sound } from '../batch/sounds.js';
import { type Input, isFolder, labelOf, openInput } from '../files/inputs.js';
import { checkOutputIsNotTerminal, spoolToDisk, writeOutput } from '../files/outputs.js';
import { attempt, printError } from '../terminal.js';

interface Flags extends EncoderFlags, OutputFlags {
  like?: string;
  jobs?: number;
}

const FORMATS = ['adx', 'sfa', 'ahx', 'aix', 'aud', 'wav'];
/** Formats that are asked for often enough to deserve the library's "not supported" instead of a usage error. */
const READ_ONLY_FORMATS = ['hca', 'acb', 'awb'];

function formatFor({ format, output, like }: Flags): string | undefined {
  const extension = extname(output).slice(1).toLowerCase();
  if (format !== undefined || [...FORMATS, ...READ_ONLY_FORMATS].includes(extension)) return format ?? extension;
  if (like !== undefined || output === '-') return undefined;
  throw new UsageError(`cannot tell the format from the name ${output}; give --format ${FORMATS.join('|')}`);
}

function formatName(text: string): string {
  if ([...FORMATS, ...READ_ONLY_FORMATS].includes(text.toLowerCase())) return text.toLowerCase();
  throw new UsageError(`--format ${text} is not one of ${FORMATS.join(', ')}`);
}

async function encodeOne(argument: string, { source, options }: Input, flags: Flags): Promise<void> {
  checkOutputIsNotTerminal(flags);
  const like = flags.like === undefined ? undefined : (await openInput(flags.like)).source;
  const settings = { ...options, ...encoderSettings(flags), format: formatFor(flags), like, spool: spoolToDisk };
  const { withSecondThread } = await import('../batch/second-thread.js');
  await attempt(labelOf(argument), () =>
    withSecondThread(source.size, flags, (offload) =>
      writeOutput(flags, 'Encoding', (sink, task) => encode(source, sink, { ...settings, ...task, offload })),
    ),
  );
}

/** For each sound the path of its original: `like` itself, or the file of the same name if `like` is a folder. */
async function originalsOf(sounds: readonly Sound[], like: string): Promise<(string | undefined)[]> {
  if (!isFolder(like)) return Array<string>(sounds.length).fill((await openInput(like)).path);
  const keyOf = ({ names }: Sound): string => {
    const { dir, name } = parse(join(...(names.length > 1 ? names.slice(1) : names)));
    return join(dir, name).toLowerCase();
  };
  const files = (await findSounds([like])).sounds.filter(({ indexes }) => indexes.length === 0);
  const byKey = new Map(files.map((original) => [keyOf(original), original.path]));
  return sounds.map((sound) => byKey.get(keyOf(sound)));
}

async function encodeMany(inputs: string[], lone: Input | undefined, flags: Flags): Promise<void> {
  const { output, like, format } = flags;
  if (output === '-' || (FORMATS.includes(extname(output).slice(1).toLowerCase()) && !isFolder(output))) {
    throw new UsageError(`several sounds need a folder as -o, not ${output}`);
  }
  const survey = await findSounds(inputs, output, lone && new Map([[inputs[0], lone.path]]));
  const originals = like === undefined ? [] : await originalsOf(survey.sounds, like);
  const paths = outputPaths(survey.sounds, inputs.length, output, format ?? 'adx');
  const conversions: Conversion[] = [];
  for (const [at, sound] of survey.sounds.entries()) {
    const original = originals.at(at);
    if (like !== undefined && original === undefined) {
      printError(`${sound.label}: ${like} has no original of that name`);
      survey.failures++;
      continue;
    }
    const keySource = original === undefined ? undefined : fileSource(original);
    const extension = format ?? (keySource && (await detect(keySource))?.extension) ?? 'adx';
    conversions.push({ sound, output: paths[at].replace(/\w+$/, extension), like: original, keySource });
  }
  const { runBatch } = await import('../batch/batch.js');
  await runBatch(survey, conversions, { ...flags, action: 'encode', settings: { ...encoderSettings(flags), format } });
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  if (flags.cipher !== undefined && flags.key === undefined && flags.like === undefined)
    throw new UsageError('--cipher needs --key');
  const lone = inputs.length === 1 && !isFolder(inputs[0]) ? await openInput(inputs[0]) : undefined;
  const fillsFolder = isFolder(flags.output) || /[/\\]$/.test(flags.output);
  if (lone && !fillsFolder && (await detect(lone.source))?.kind !== 'container')
    await encodeOne(inputs[0], lone, flags);
  else await encodeMany(inputs, lone, flags);
}

export function addEncodeCommand(program: Command): void {
  const command = program
    .command('encode')
    .summary('encode sounds as ADX, SFA, AHX, AIX, AUD or IMA WAV')
    .description(
      "Encode any sound that crikit decodes. The format comes from the output's extension, and .wav means IMA ADPCM. A folder or several inputs fill a folder.",
    )
    .argument('<input...>', 'sounds or folders');
  addOutputOptions(command, 'the file, or the folder', 'path')
    .option('--format <format>', `${FORMATS.join(', ')}; a folder gets adx by default`, formatName)
    .option(
      '--like <original>',
      'take every setting, the key too, from the file being replaced, or from a folder of them',
    );
  addEncoderOptions(command).addOption(jobsOption()).action(run);
}
