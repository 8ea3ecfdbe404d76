import type { Command } from 'commander';
import { mux, type MuxOptions, type TreeNode } from 'crikit';
import { formatNamed } from 'crikit/internal';
import { checkExtension, extensionOf } from '../files/extensions.js';
import { systemOptions } from '../files/ffmpeg.js';
import { labelOf, openInput } from '../files/inputs.js';
import { writeOutput } from '../files/outputs.js';
import {
  addOutputOptions,
  type KeyFlags,
  keyOption,
  numberChoice,
  type OutputFlags,
  UsageError,
} from '../options/common.js';
import { channelOrderOption, effortOption, volumeOption } from '../options/encoder.js';
import { reportAbout } from '../terminal.js';

interface Flags extends OutputFlags, KeyFlags, Pick<MuxOptions, 'effort' | 'volume' | 'keepChannelOrder'> {
  video: string[];
  audio?: string[];
  alpha?: string;
  subtitles?: string[];
  like?: string;
  sofdec?: 1 | 2;
}

async function openFile(path: string): Promise<TreeNode> {
  const node = await openInput(path);
  if (node.isFolder) throw new UsageError(`${labelOf(node)} is a folder`);
  return node;
}

async function run(flags: Flags): Promise<void> {
  const { effort, volume, key, keepChannelOrder, sofdec, output } = flags;
  const video = (await Promise.all(flags.video.map(openFile))).map(({ source }) => source);
  const audio = await Promise.all((flags.audio ?? []).map(openFile));
  const like = flags.like === undefined ? undefined : await openFile(flags.like);
  const subtitles = (await Promise.all((flags.subtitles ?? []).map(openFile))).map(({ source }) => source);
  const alpha = flags.alpha === undefined ? undefined : (await openFile(flags.alpha)).source;
  // Games call a USM .sfd too, so the original counts for more than the output's name.
  const format = ((await like?.format())?.id ?? extensionOf(output)) === 'usm' ? ('usm' as const) : ('sfd' as const);
  checkExtension(output, formatNamed(format), like?.name);
  const settings = { like, format, version: sofdec, effort, volume, keys: key, keepChannelOrder, strict: true };
  const options = { ...reportAbout(labelOf(output)), ...systemOptions(), ...settings };
  await writeOutput(flags, 'Muxing', (sink, task) =>
    mux({ video, audio, alpha, subtitles }, sink, { ...options, ...task }),
  );
}

export function addMuxCommand(program: Command): void {
  const command = program
    .command('mux')
    .summary('build an SFD or USM movie')
    .description(
      'Build a movie: a USM if the output ends in .usm or --like is one, and otherwise an SFD. Stream ids follow the order given. ADX goes in without re-encoding, like AIX and AC-3 in an SFD and HCA in a USM, and other audio is encoded.',
    )
    .requiredOption(
      '--video <file...>',
      'bare video streams: MPEG-1 or MPEG-2 for an SFD, and MPEG-1, H.264 or VP9 for a USM',
    )
    .option('--audio <file...>', 'up to 32 sounds')
    .option('--alpha <file>', "USM: a bare video stream whose brightness is the picture's opacity")
    .option('--subtitles <file...>', 'USM: an SRT file for each language');
  addOutputOptions(command, 'the movie')
    .option('--like <original>', "keep this movie's headers, stream ids, rates and mask, and encode like its audio")
    .addOption(numberChoice('--sofdec <version>', 'SFD: the version of the information pack; by default 1', [1, 2]))
    .addOption(effortOption())
    .addOption(volumeOption())
    .addOption(keyOption('encrypt the audio with this key, or mask a USM with it'))
    .addOption(channelOrderOption())
    .action(run);
}
