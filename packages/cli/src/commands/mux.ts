import type { Command } from 'commander';
import { mux, type MuxOptions, type TreeNode } from 'crikit';
import { formatNamed } from 'crikit/internal';
import { checkExtension } from '../files/extensions.js';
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
  checkExtension(output, formatNamed('sfd'), like?.name);
  const settings = { like, version: sofdec, effort, volume, keys: key, keepChannelOrder, strict: true };
  const options = { ...reportAbout(labelOf(output)), ...systemOptions(), ...settings };
  await writeOutput(flags, 'Muxing', (sink, task) => mux({ video, audio }, sink, { ...options, ...task }));
}

export function addMuxCommand(program: Command): void {
  const command = program
    .command('mux')
    .summary('build a Sofdec movie')
    .description(
      'Build a Sofdec movie. Stream ids follow the order given. ADX, AIX and AC-3 go in without re-encoding, and other audio is encoded.',
    )
    .requiredOption('--video <file...>', 'up to 16 bare MPEG-1 or MPEG-2 video streams')
    .option('--audio <file...>', 'up to 32 sounds');
  addOutputOptions(command, 'the movie')
    .option('--like <original>', "keep this movie's header packs, stream ids and mux rate, and encode like its audio")
    .addOption(numberChoice('--sofdec <version>', 'the version of the information pack; by default 1', [1, 2]))
    .addOption(effortOption())
    .addOption(volumeOption())
    .addOption(keyOption('encrypt the audio with this key'))
    .addOption(channelOrderOption())
    .action(run);
}
