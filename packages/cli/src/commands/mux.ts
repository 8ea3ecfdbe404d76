import type { ByteSource, Effort } from '@crikit/core';
import type { Command } from 'commander';
import { mux } from 'crikit';
import {
  addOutputOptions,
  channelOrderOption,
  effortOption,
  keyOption,
  numberChoice,
  type OutputFlags,
} from '../arguments.js';
import { openInput } from '../files/inputs.js';
import { checkOutputIsNotTerminal, spoolToDisk, writeOutput } from '../files/outputs.js';
import { reportAbout } from '../terminal.js';

interface Flags extends OutputFlags {
  video: string[];
  audio?: string[];
  like?: string;
  sofdec?: 1 | 2;
  effort?: Effort;
  key?: string;
  keepChannelOrder?: boolean;
}

const openAll = (files: string[]): Promise<ByteSource[]> =>
  Promise.all(files.map(async (file) => (await openInput(file)).source));

async function run(flags: Flags): Promise<void> {
  checkOutputIsNotTerminal(flags);
  const { effort, key, keepChannelOrder } = flags;
  const streams = { video: await openAll(flags.video), audio: await openAll(flags.audio ?? []) };
  const like = flags.like === undefined ? undefined : (await openInput(flags.like)).source;
  const options = {
    ...reportAbout(flags.output),
    like,
    version: flags.sofdec,
    effort,
    key,
    keepChannelOrder,
    spool: spoolToDisk,
  };
  await writeOutput(flags, 'Muxing', (sink, task) => mux(streams, sink, { ...options, ...task }));
}

export function addMuxCommand(program: Command): void {
  const command = program
    .command('mux')
    .summary('build a Sofdec movie')
    .description(
      'Build a Sofdec movie. Stream ids follow the order given. ADX, AIX and AC-3 go in without re-encoding, and a WAV is encoded.',
    )
    .requiredOption('--video <file...>', 'up to 16 bare MPEG-1 or MPEG-2 video streams')
    .option('--audio <file...>', 'up to 32 sounds');
  addOutputOptions(command, 'the movie')
    .option('--like <original>', "keep this movie's header packs, stream ids and mux rate, and encode like its audio")
    .addOption(numberChoice('--sofdec <version>', 'the version of the information pack; by default 1', [1, 2]))
    .addOption(effortOption())
    .addOption(keyOption('encrypt the audio that is encoded with this key'))
    .addOption(channelOrderOption())
    .action(run);
}
