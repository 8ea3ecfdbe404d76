import { CrikitError } from '@crikit/core';
import type { Command } from 'commander';
import { encode, type EncodeOptions, type TreeNode } from 'crikit';
import {
  checkSettings,
  chooseFormat,
  filesBelow,
  foldName,
  formatNamed,
  isKeyless,
  isOpenable,
  settingsFor,
  settledKey,
  stemOf,
} from 'crikit/internal';
import type { Conversion } from '../batch/batch.js';
import { findKeys } from '../batch/keys.js';
import { OutputPaths } from '../batch/output-paths.js';
import { findSounds, type Survey } from '../batch/sounds.js';
import { checkExtension, extensionOf, extensionsThatCan, hasMediaExtension } from '../files/extensions.js';
import { systemOptions } from '../files/ffmpeg.js';
import { labelOf, openInput, openInputs, pathInFolder, taskFor } from '../files/inputs.js';
import { namesFolder, writeOutput } from '../files/outputs.js';
import { addOutputOptions, jobsOption, type OutputFlags, subkeyOption, UsageError } from '../options/common.js';
import { addEncoderOptions, type EncoderFlags, encoderSettings } from '../options/encoder.js';
import { attempt, fail } from '../terminal.js';

interface Flags extends EncoderFlags, OutputFlags {
  format?: string;
  like?: string;
  jobs?: number;
}

const FORMATS = extensionsThatCan('encode').sort();

function formatName(text: string): string {
  // A format that is only read gets the library's "not supported".
  if (isOpenable(formatNamed(text))) return text.toLowerCase();
  throw new UsageError(`--format ${text} is not one of ${FORMATS.join(', ')}`);
}

async function formatFor({ format, output }: Flags, like: TreeNode | undefined): Promise<string | undefined> {
  const extension = extensionOf(output);
  const [named, original] = [formatNamed(extension), await like?.format()];
  const isMisnamedAlike = like && extension === extensionOf(like.name) && named?.id !== original?.id;
  if (format !== undefined || isMisnamedAlike) return format;
  if (isOpenable(named) && !named?.isCommon) return extension;
  checkExtension(output, original);
  if (like || output === '-') return undefined;
  throw new UsageError(`cannot tell the format from the name ${output}; give --format ${FORMATS.join('|')}`);
}

async function encodeOne(input: TreeNode, like: TreeNode | undefined, flags: Flags): Promise<void> {
  const format = await formatFor(flags, like);
  const settings = {
    ...taskFor(input),
    ...encoderSettings(flags),
    ...systemOptions(),
    subkey: flags.subkey,
    format,
    like,
  };
  const outputFormat = format === undefined && like ? await like.format() : formatNamed(format ?? 'adx');
  const { withHelpers } = await import('../batch/helpers.js');
  await attempt(labelOf(input), () =>
    withHelpers(input, outputFormat, flags, (helpers) =>
      writeOutput(flags, 'Encoding', (sink, task) => encode(input, sink, { ...settings, ...task, ...helpers })),
    ),
  );
}

const pathKey = (node: TreeNode): string =>
  foldName(
    node.parent
      ? node.trail.map(({ name, isFolder }) => (isFolder ? name : stemOf(name))).join('/')
      : stemOf(node.name),
  );

/** Finds the file of the same name in a folder of originals. The game's own format comes before a WAV beside it. */
async function originalsIn(folder: TreeNode): Promise<(sound: TreeNode) => TreeNode> {
  const originals = new Map<string, TreeNode>();
  for (const file of await filesBelow(folder)) {
    const format = await file.format().catch(() => null);
    if (format?.kind === 'audio' && !(format.isSource && originals.has(pathKey(file))))
      originals.set(pathKey(file), file);
  }
  return (sound) => {
    const original = originals.get(pathKey(sound));
    if (!original) throw new CrikitError('argument', `${labelOf(folder)} has no original of that name`);
    return original;
  };
}

/** Gives each sound its original and its output. The output of one from a folder of originals takes that one's name. */
async function pair(
  survey: Survey,
  like: TreeNode | undefined,
  paths: OutputPaths,
  flags: Flags,
): Promise<Conversion[]> {
  const originalOf = like?.isFolder ? await originalsIn(like) : () => like;
  const byPath = new Map<string, Conversion>();
  for (const sound of survey.sounds) {
    try {
      const original = originalOf(sound);
      const place = original?.parent
        ? paths.below(sound.root, [pathInFolder(original)], !sound.parent)
        : await paths.of(sound, flags.format ?? (await original?.format())?.extension ?? 'adx');
      const rival = byPath.get(place.path)?.sound;
      if (rival) throw new CrikitError('argument', `it has the same original as ${labelOf(rival)}`);
      byPath.set(place.path, { sound, like: original, ...place });
    } catch (error) {
      fail(error, labelOf(sound));
      survey.failures++;
    }
  }
  return [...byPath.values()];
}

async function encodeMany(
  inputs: TreeNode[],
  like: TreeNode | undefined,
  paths: OutputPaths,
  flags: Flags,
): Promise<void> {
  const { output, format } = flags;
  if (output === '-' || (FORMATS.includes(extensionOf(output)) && !namesFolder(output)))
    throw new UsageError(`several sounds need a folder as -o, not ${output}`);
  const survey = await findSounds(inputs, {
    isSound: (visit, isAskedFor) => isAskedFor || visit.format?.isMedia === true || hasMediaExtension(visit.node.name),
  });
  const conversions = await pair(survey, like, paths, flags);
  const formats = new Map<Conversion, Awaited<ReturnType<TreeNode['format']>>>();
  for (const one of conversions) formats.set(one, one.like ? await one.like.format() : chooseFormat(format, undefined));
  const shared: EncodeOptions = { ...encoderSettings(flags), subkey: flags.subkey, format };
  if (conversions.length > 0)
    checkSettings(
      [...new Set(formats.values())].filter((one) => one !== null),
      shared,
    );

  const keys = await findKeys([...new Set(conversions.flatMap((one) => one.like ?? []))], flags.key);
  function settingsOf(conversion: Conversion): EncodeOptions {
    const found = conversion.like && keys.get(conversion.like);
    if (found instanceof CrikitError) throw found;
    const isOriginals = found && !(flags.cipher !== undefined && flags.key);
    return {
      ...settingsFor(formats.get(conversion) ?? null, shared),
      ...(isOriginals && { keys: [settledKey(found)] }),
    };
  }
  const { runBatch } = await import('../batch/batch.js');
  await runBatch(survey, conversions, { ...flags, action: 'encode', settingsOf });
}

async function run(names: string[], flags: Flags): Promise<void> {
  const { output, subkey } = flags;
  if (flags.cipher !== undefined && !isKeyless(flags.cipher) && flags.key === undefined && flags.like === undefined)
    throw new UsageError('--cipher needs --key');
  const like = flags.like === undefined ? undefined : await openInput(flags.like, { subkey });
  const inputs = await openInputs(names, { excluded: [output] });
  const lone = names.length === 1 && !namesFolder(output) ? inputs.at(0) : undefined;
  if (lone && !lone.isFolder && (await lone.format())?.kind !== 'container') {
    const original = like?.isFolder ? (await originalsIn(like))(lone) : like;
    await encodeOne(lone, original, flags);
  } else if (inputs.length > 0) await encodeMany(inputs, like, new OutputPaths(output, names.length === 1), flags);
}

export function addEncodeCommand(program: Command): void {
  const command = program
    .command('encode')
    .summary("encode sounds in a game's format")
    .description(
      "Encode any sound that crikit decodes, or that an FFmpeg on the PATH does. The format comes from the output's extension, and .wav means IMA ADPCM. A folder or several inputs fill a folder.",
    )
    .argument('<input...>', 'sounds or folders');
  addOutputOptions(command, 'the file, or the folder', 'path')
    .option('--format <format>', `${FORMATS.join(', ')}; a folder gets adx by default`, formatName)
    .option(
      '--like <original>',
      'take every setting, the key too, from the file being replaced, or from a folder of them',
    );
  addEncoderOptions(command, 'encrypt with this key').addOption(subkeyOption()).addOption(jobsOption()).action(run);
}
