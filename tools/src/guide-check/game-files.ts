import { readFileSync } from 'node:fs';
import { createAfs } from '@crikit/afs';
import { encodeWav } from '@crikit/wav';
import { collectBytes, encode, type EncodeOptions, mux, type PcmInput } from 'crikit';
import { runProgram } from '../host/programs.js';
import { synthesize } from '../synthetic/signals.js';
import { syntheticAcb, syntheticPair } from '../synthetic/bank.js';
import { syntheticCpk } from '../synthetic/cpk.js';
import { rawSectors, syntheticIso } from '../synthetic/disc.js';
import { syntheticHca } from '../synthetic/hca.js';
import { workspacePath } from '../host/workspace.js';

/** The keys that the guides use. */
const KEY_STRING = 'cricket';
const KEY_CODE = '136909719928';

const sound = (seconds: number, sampleRate: number, channels: number, seed: number): PcmInput => ({
  channels,
  sampleRate,
  samples: synthesize(seconds * sampleRate, channels, seed),
});

const encoded = (pcm: PcmInput, options: EncodeOptions = {}): Promise<Uint8Array> =>
  collectBytes((sink) => encode(pcm, sink, { effort: 'fast', ...options }));

const ffmpeg = (args: string, input?: Uint8Array): Uint8Array =>
  runProgram('ffmpeg', ['-v', 'error', ...args.split(' '), '-'], { input });

function cueBank(waves: readonly Uint8Array[], names: readonly string[]): Uint8Array {
  return syntheticAcb({
    memory: waves,
    waveforms: waves.map((_wave, id) => ({ MemoryAwbId: id, StreamAwbId: id, Streaming: 0, EncodeType: 2 })),
    synths: waves.map((_wave, id) => [1, id]),
    cues: names.map((name, id) => [name, id]),
  });
}

/** A made-up game in `game/`, and the recordings that a reader brings, by path. */
export async function gameFiles(): Promise<Record<string, Uint8Array>> {
  const title = await encoded(sound(4, 44100, 2, 1), { loop: { start: 44096, end: 176400 } });
  const stage = await encoded(sound(3, 44100, 2, 2), { loop: 'all' });
  const ending = await encoded(sound(2, 44100, 2, 3));
  const voices = await Promise.all([4, 5, 6].map((seed) => encoded(sound(3, 24000, 1, seed), { key: KEY_STRING })));
  const video = ffmpeg('-f lavfi -i testsrc=size=320x240:rate=30:duration=2 -c:v mpeg1video -f mpeg1video');
  const tracks = await Promise.all([7, 8].map((seed) => encoded(sound(2, 48000, 2, seed))));
  const subtitles = [Buffer.from('1\n00:00:00,500 --> 00:00:01,500\nFarewell\n')];
  const bgm = await createAfs([
    { name: 'title.adx', data: title },
    { name: 'stage1.adx', data: stage },
    { name: 'ending.adx', data: ending },
  ]);
  const disc = syntheticIso({ 'SOUND/BGM.AFS': bgm, 'TITLE.ADX': title });
  const song = await encodeWav(sound(10, 48000, 2, 9));
  const battle = await encoded(sound(4, 44100, 2, 13), { format: 'hca', key: KEY_CODE, loop: 'all' });
  const { acb, awb } = await syntheticPair([{ name: 'battle', data: battle, streaming: 2 }]);
  return {
    'modern/music.acb': acb,
    'modern/music.awb': awb,
    'modern/data.cpk': syntheticCpk([
      { path: 'sound/music.acb', data: acb },
      { path: 'sound/music.awb', data: awb },
    ]),
    'game/title.adx': title,
    'game/bgm.afs': bgm,
    'game.iso': disc,
    'game.bin': rawSectors(disc, 2),
    'game.cue': Buffer.from('FILE "game.bin" BINARY\n  TRACK 01 MODE2/2352\n    INDEX 01 00:00:00\n'),
    'game/intro.sfd': await collectBytes((sink) => mux({ video: [video], audio: tracks }, sink)),
    'modern/ending.usm': await collectBytes((sink) =>
      mux({ video: [video], audio: tracks, subtitles }, sink, { format: 'usm' }),
    ),
    'game/menu.acb': cueBank(
      [syntheticHca({ frameCount: 8 }), syntheticHca({ frameCount: 12 })],
      ['confirm', 'cancel'],
    ),
    'locked/voice.afs': await createAfs(voices.map((data, at) => ({ name: `line${at + 1}.adx`, data }))),
    'locked/line1.adx': voices[0],
    'locked/jingle.hca': await encoded(sound(3, 44100, 1, 12), { format: 'hca', key: KEY_CODE }),
    'theme.adx': readFileSync(workspacePath('samples/theme.adx')),
    'song.wav': song,
    'song.flac': ffmpeg('-i - -f flac', song),
    'line.wav': await encodeWav(sound(1, 44100, 1, 10)),
    'dub.wav': await encodeWav(sound(2, 44100, 2, 11)),
  };
}
