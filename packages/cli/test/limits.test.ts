import { spawnSync } from 'node:child_process';
import { expect, test } from '@jest/globals';
import { packCrilayla } from '@crikit/cpk';
import {
  bytesOf,
  CLI_PATH,
  OPEN_GROUP,
  patched,
  syntheticAcb,
  syntheticCpk,
  syntheticGameCube,
  syntheticHca,
  syntheticIso,
  syntheticVideo,
  utfTable,
} from '@crikit/testing';
import { folderWith } from './folder.js';

const packed = async (bytes: Uint8Array) => bytesOf(await packCrilayla(bytes));
const word = (value: number) => [value >>> 24, (value >> 16) & 255, (value >> 8) & 255, value & 255];
const repeated = (bytes: Uint8Array, count: number) => Buffer.alloc(bytes.length * count, bytes);

/** An archive whose entries are all one compressed file. */
async function sharing(content: Uint8Array, count: number) {
  const data = await packed(content);
  return syntheticCpk(Array.from({ length: count }, (_file, at) => ({ path: `${at}`, data, size: content.length })));
}

const bank = (synths: [number, number][]) =>
  syntheticAcb({
    memory: [syntheticHca()],
    waveforms: [{ MemoryAwbId: 0, StreamAwbId: 0, Streaming: 0, EncodeType: 2 }],
    synths,
    cues: [['deep', 0]],
  });

const usmChunk = (tag: number, channel = 0) =>
  Uint8Array.of(...word(tag), ...word(24), 0, 24, 0, 0, channel, ...Array(19).fill(0));
const USM_START = usmChunk(Buffer.from('CRID').readUInt32BE());

/** An image whose root has one folder, which is copied to sector after sector, each leading to the next. */
function deepFolders() {
  const image = Buffer.from(syntheticIso({ 'D/F': Uint8Array.of(1) }, { padding: 120 }));
  const root = 2048 * image.readUInt32LE(16 * 2048 + 158);
  const record = image.indexOf('\x01D', root) - 32;
  for (let depth = 0, at = root; depth < 100; depth++) {
    const next = image.length / 2048 - 110 + depth;
    image.copy(image, at, root, root + 2048);
    image.writeUInt32LE(next, at + record - root + 2);
    image.writeUInt32BE(next, at + record - root + 6);
    at = 2048 * next;
  }
  return image;
}

const CASES: [name: string, make: () => Uint8Array | string | Promise<Uint8Array>, words: RegExp, command?: string][] =
  [
    [
      'compression inside compression',
      async () => sharing(await sharing(new Uint8Array(2e6), 30), 30),
      /bytes in the tree.*over the limit/,
    ],
    ['entries that share their bytes', () => sharing(new Uint8Array(2e6), 600), /bytes in the tree.*over the limit/],
    [
      'compression nine deep',
      async () => {
        let bytes: Uint8Array = new Uint8Array(1000);
        for (let depth = 0; depth < 9; depth++) bytes = await packed(bytes);
        return bytes;
      },
      /depth of nested containers is 9/,
    ],
    [
      'a claim that no compression could meet',
      async () => patched(await packed(new Uint8Array(1000)), 11, [0x7f]),
      /cannot hold/,
    ],
    [
      'a table of four billion rows',
      () => patched(patched(bank([[1, 0]]), 26, [0, 0]), 28, word(2 ** 32 - 1)),
      /num_rows is 4294967295/,
    ],
    [
      'a table of too many cells',
      () =>
        patched(
          patched(
            utfTable('Wide', [
              Object.fromEntries(Array.from({ length: 99 }, (_c, at) => [at === 0 ? 'CueTable' : `c${at}`, 1])),
            ]),
            26,
            [0, 0],
          ),
          28,
          word(200_000),
        ),
      /cells is \d+, over the limit/,
    ],
    [
      'a cue a hundred deep',
      () => bank(Array.from({ length: 100 }, (_synth, at) => (at < 99 ? [2, at + 1] : [1, 0]))),
      /depth of a cue/,
    ],
    [
      'an AAX of a hundred segments',
      () => utfTable('AAX', Array(100).fill({ data: Uint8Array.of(1), lpflg: 0 })),
      /segments is 100/,
    ],
    [
      'a movie of a million chunks',
      () => Buffer.concat([USM_START, repeated(usmChunk(Buffer.from('@SFV').readUInt32BE()), 1_100_000)]),
      /over the limit/,
    ],
    ['folders a hundred deep', deepFolders, /is more than 64 deep/],
    [
      'a table of files of 4 GB',
      () => patched(syntheticGameCube({ a: Uint8Array.of(1) }), 0x428, word(2 ** 32 - 12)),
      /table of files/,
    ],
    [
      'a sheet of 500 tracks',
      () => `FILE "in" BINARY\n${'TRACK 01 MODE1/2352\nINDEX 01 00:00:00\n'.repeat(500)}`,
      /tracks is \d+, over the limit of 99/,
    ],
    [
      'an AIFF of a million chunks',
      () => Buffer.concat([Buffer.from('FORM\x7f\0\0\0AIFF'), repeated(Buffer.from('ANNO\0\0\0\0'), 1e6)]),
      /chunks is \d+, over the limit/,
    ],
    [
      'subtitles of 20 MB',
      () => '1\n00:00:00,000 --> 00:00:01,000\nHi\n\n'.repeat(560_000),
      /subtitle file is \d+, over the limit/,
      'mux --video v.m1v -o out.usm --subtitles',
    ],
  ];

// The caps only end a run that would otherwise take the machine with it.
test.each(CASES.map(([name, make, words, command = 'verify']) => ({ name, make, words, command })))(
  '$name is refused under a cap on memory and time',
  async ({ make, words, command }) => {
    const { cwd } = folderWith({ in: await make(), 'v.m1v': syntheticVideo({ groups: [OPEN_GROUP] }) });
    const args = ['--max-old-space-size=400', CLI_PATH, ...command.split(' '), 'in'];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, timeout: 60_000, encoding: 'utf8' });
    expect([status, (stdout + stderr).slice(0, 2000)]).toEqual([1, expect.stringMatching(words)]);
  },
);
