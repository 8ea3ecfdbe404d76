import { basename, join } from 'node:path';
import { CrikitError } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import type { Command } from 'commander';
import type { DecodeOptions, OpenOptions, TreeNode } from 'crikit';
import { decodedPath, decodeUnlocked, exportMovie, formatNamed, isWrapper, type Visit } from 'crikit/internal';
import { expectBatch, withDecoders } from '../batch/helpers.js';
import { findKeys } from '../batch/keys.js';
import { defaultWavPath, OutputPaths } from '../batch/output-paths.js';
import { findSounds, type Survey } from '../batch/sounds.js';
import { checkExtension, extensionOf } from '../files/extensions.js';
import { hasFfmpeg, systemOptions } from '../files/ffmpeg.js';
import { labelOf, openInputs, pathOf, selectEntries, taskFor } from '../files/inputs.js';
import { checkOutput, namesFolder, writeOutput } from '../files/outputs.js';
import { flagOf } from '../hints.js';
import {
  entryOption,
  forceOption,
  imaRoundingOption,
  jobsOption,
  type KeyFlags,
  keyOption,
  type OutputFlags,
  subkeyOption,
  UsageError,
  wholeNumber,
} from '../options/common.js';
import { seconds } from '../options/times.js';
import { withProgress } from '../progress.js';
import { attempt, printMessage } from '../terminal.js';

interface Flags extends Partial<OutputFlags>, KeyFlags, Pick<OpenOptions, 'imaRounding' | 'applyVolume'> {
  entry?: string[];
  loops?: number;
  fade?: number;
  jobs?: number;
}

/** Finds the sounds' keys. The function that it gives throws for a sound that has none. */
async function settingsFor({ sounds, formats }: Survey, flags: Flags): Promise<(sound: TreeNode) => DecodeOptions> {
  const { loops, fade, imaRounding, applyVolume } = flags;
  const keys = await findKeys(sounds, flags.key);
  const isMasked =
    flags.key &&
    (
      await Promise.all(
        [...new Set(sounds.map(({ owner }) => owner))].map(async (owner) => (await owner?.container())?.key),
      )
    ).some(Boolean);
  if (keys.size === 0 && !isMasked && (flags.key || flags.subkey))
    printMessage('note: nothing is encrypted, so no key is needed');
  for (const option of ['imaRounding', 'applyVolume'] as const)
    if (flags[option] && ![...formats].some((format) => format?.readOptions?.includes(option)))
      printMessage(`note: ${flagOf(option)} is for another format, and changes nothing here`);
  return (sound) => {
    const found = keys.get(sound);
    if (found instanceof CrikitError) throw found;
    return { key: found?.key, loops, fadeSeconds: fade, imaRounding, applyVolume };
  };
}

/** The one file that a lone sound goes to. Undefined if it goes into a folder as others would. */
async function fileFor(sound: TreeNode, isSelected: boolean, output: string | undefined): Promise<string | undefined> {
  const input = pathOf(sound.root);
  if (!sound.parent) {
    if (output === undefined) return input === '-' ? '-' : defaultWavPath(input);
    return namesFolder(output) ? join(output, basename(defaultWavPath(input))) : output;
  }
  if (!isSelected || output !== undefined) return undefined;
  return input === '-' ? '-' : join(input, '..', (await decodedPath(sound)).pop() ?? '');
}

function isDecodedByFfmpeg({ node, format }: Visit, isAskedFor: boolean): boolean {
  if (!format?.withFfmpeg) return false;
  if (isAskedFor || hasFfmpeg()) return true;
  printMessage(`note: ${labelOf(node)}: decoding ${format.label} takes an ffmpeg on the PATH`);
  return false;
}

async function writeMovie(
  movies: readonly TreeNode[],
  wrapper: 'mp4' | 'mkv',
  flags: Flags & OutputFlags,
): Promise<void> {
  if (movies.length === 0) return;
  const [movie] = movies;
  if (movies.length > 1 || movie.isFolder) throw new UsageError(`a .${wrapper} takes one movie. --entry selects one`);
  for (const flag of ['loops', 'fade', 'imaRounding'] as const)
    if (flags[flag] !== undefined) throw new UsageError(`${flagOf(flag)} does not apply to a movie`);
  checkOutput(flags);
  const options = { ...taskFor(movie), ...systemOptions(), keys: flags.key, applyVolume: flags.applyVolume };
  await attempt(labelOf(movie), async () => {
    const file = await withProgress('Converting', (onProgress) =>
      exportMovie(movie, wrapper, { ...options, onProgress }),
    );
    await writeOutput(flags, 'Writing', (sink, task) => copyWithProgress(file, sink, task));
  });
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  const { output, subkey } = flags;
  const extension = output === undefined || namesFolder(output) ? '' : extensionOf(output);
  if (output !== undefined && extension && !isWrapper(extension)) checkExtension(output, formatNamed('wav'));
  const roots = await openInputs(inputs, { subkey, excluded: output === undefined ? [] : [output] });
  const starts: TreeNode[] = [];
  for (const root of roots)
    starts.push(...((await attempt(labelOf(root), () => selectEntries(root, flags.entry))) ?? []));
  if (output !== undefined && isWrapper(extension)) return writeMovie(starts, extension, { ...flags, output });
  const survey = await findSounds(starts, { isSound: isDecodedByFfmpeg, onMany: () => expectBatch(flags) });
  const { sounds } = survey;
  if (sounds.length === 0) return;

  const namesFile = output === '-' || extension === 'wav';
  if (namesFile && sounds.length > 1)
    throw new UsageError(
      `there are ${sounds.length} sounds, so -o must name a folder and not ${output}. --entry takes one`,
    );
  const [first] = sounds;
  const isLone = inputs.length === 1 && sounds.length === 1;
  const file = namesFile ? output : isLone ? await fileFor(first, starts.includes(first), output) : undefined;
  const settingsOf = await settingsFor(survey, flags);
  if (file !== undefined) {
    return attempt(labelOf(first), () =>
      writeOutput({ ...flags, output: file }, 'Decoding', (sink, task) => {
        const options = { ...taskFor(first), ...systemOptions(), ...settingsOf(first), ...task };
        return withDecoders(first, flags, (helpers) => decodeUnlocked(first, sink, { ...options, ...helpers }));
      }),
    );
  }

  const paths = new OutputPaths(output, inputs.length === 1);
  const conversions = [];
  for (const sound of sounds) {
    const { folder, path } = await paths.of(sound, 'wav');
    conversions.push({ sound, folder, path, format: (await sound.format())?.id });
  }
  const { runBatch } = await import('../batch/batch.js');
  const needsScratch = [...survey.formats].some((format) => format?.withFfmpeg);
  await runBatch(survey, conversions, {
    ...flags,
    needsScratch,
    action: 'decode',
    settingsOf: ({ sound }) => settingsOf(sound),
  });
}

export function addDecodeCommand(program: Command): void {
  program
    .command('decode')
    .summary('decode sounds to WAV')
    .description(
      'Decode to 16-bit WAV, with the loop kept in a smpl chunk. A container, a folder or several inputs fill a folder, which apply takes back. Without --key, keys are recovered. With -o NAME.mp4 or NAME.mkv, a movie becomes a file for an editor, through FFmpeg.',
    )
    .argument('<input...>', 'sounds, containers or folders')
    .option('-o, --output <path>', 'the WAV, the folder, or for a movie an MP4 or MKV; by default beside the input')
    .addOption(forceOption())
    .addOption(entryOption())
    .addOption(keyOption('decrypt with this key, and may be repeated'))
    .addOption(subkeyOption())
    .option('--loops <count>', 'play the loop this many times, then the ending', wholeNumber(1))
    .option('--fade <seconds>', 'after the loops, go on looping while fading out', seconds)
    .option('--apply-volume', "HCA: multiply the samples by the header's volume")
    .addOption(imaRoundingOption())
    .addOption(jobsOption())
    .action(run);
}
