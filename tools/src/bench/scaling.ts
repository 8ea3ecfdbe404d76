// Each newer format at a size that games have, and at ten times that.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeAdx } from '@crikit/adx-encoder';
import { toSource } from '@crikit/core';
import { packCrilayla } from '@crikit/cpk';
import { encodeWav } from '@crikit/wav';
import { collectBytes, copySource, encode, mux, pack } from 'crikit';
import { runProgram } from '../host/programs.js';
import { synthesize } from '../synthetic/signals.js';
import { syntheticCsb, syntheticPair } from '../synthetic/bank.js';
import { OPEN_GROUP, syntheticVideo } from '../synthetic/video.js';
import { corpusFile, made, scratchPath } from './inputs.js';
import { crikitRun, measure } from './measure.js';
import { atMost, inMegabytes, inSeconds, type Table } from './report.js';

const SOUND = { channels: 1, sampleRate: 22050, samples: synthesize(4000) };
const namesFor = (count: number): string[] => Array.from({ length: count }, (_name, at) => `v${at}.adx`);

async function archive(format: string, count: number): Promise<Uint8Array> {
  const voice = toSource(await encodeAdx(SOUND));
  const folder = { names: namesFor(count), open: (name: string) => (name.endsWith('.adx') ? voice : null) };
  return collectBytes((sink) => pack(folder, sink, { format }));
}

async function image(count: number): Promise<Uint8Array> {
  const voice = await encodeAdx(SOUND);
  const folder = made(`disc-${count}`, mkdirSync);
  for (const name of namesFor(count)) writeFileSync(join(folder, name), voice);
  return runProgram('genisoimage', ['-quiet', '-J', '-udf', folder]);
}

async function cueBank(count: number): Promise<Uint8Array> {
  const data = await collectBytes((sink) => encode(SOUND, sink, { format: 'hca' }));
  return (await syntheticPair(namesFor(count).map((name) => ({ name, data })))).acb;
}

async function oldBank(count: number): Promise<Uint8Array> {
  const aax = await collectBytes((sink) => encode(SOUND, sink, { format: 'aax' }));
  return syntheticCsb(Object.fromEntries(namesFor(count).map((name) => [name, aax])), { sfreq: 22050n, nsmpl: 4000n });
}

async function movie(pictures: number): Promise<Uint8Array> {
  const video = syntheticVideo({
    groups: Array<typeof OPEN_GROUP>(pictures / 6).fill(OPEN_GROUP),
    bodyBytes: () => 3000,
  });
  const time = (second: number): string => new Date(1000 * second).toISOString().slice(11, 23).replace('.', ',');
  const lines = Array.from(
    { length: pictures / 60 },
    (_line, at) => `${at + 1}\n${time(2 * at)} --> ${time(2 * at + 1)}\nHi\n`,
  );
  const audio = await encodeAdx({ ...SOUND, samples: synthesize(pictures * 735) }, { effort: 'fast' });
  const streams = { video: [video], audio: [audio], subtitles: [Buffer.from(lines.join('\n'))] };
  return collectBytes((sink) => mux(streams, sink, { format: 'usm' }));
}

async function compressed(count: number): Promise<Uint8Array> {
  const inner = await archive('afs', count);
  const text = readFileSync(corpusFile('../corpus-adx2/crilayla/text.expected'));
  return collectBytes(async (sink) => copySource(await packCrilayla(Buffer.concat([inner, text])), sink));
}

const JOBS: [name: string, usual: number, make: (count: number) => Promise<Uint8Array>, entry: string][] = [
  ['CPK of 5,000 sounds', 5000, (count) => archive('cpk', count), '1'],
  ['ACX of 2,000 sounds', 2000, (count) => archive('acx', count), '1'],
  ['ACB of 1,000 cues', 1000, cueBank, '1'],
  ['CSB of 500 sounds', 500, oldBank, '1'],
  ['Disc of 2,000 files', 2000, image, '1'],
  ['USM of 3,600 pictures', 3600, movie, '@SFA0'],
  ['CRILAYLA of 2 MB', 500, compressed, '0/1'],
];

/** Verifying reads all of a file, and replacing writes all of it. */
export async function scaling(): Promise<Table> {
  const [input, output, wav] = ['scaled', 'scaled-out', 'short.wav'].map(scratchPath);
  writeFileSync(wav, await encodeWav({ ...SOUND, samples: synthesize(5000) }));
  const rows = [['File', 'Job', 'Time', 'At ten times', 'Memory', 'At ten times', 'Target']];
  for (const [name, usual, make, entry] of JOBS) {
    const results = [];
    for (const count of [usual, 10 * usual]) {
      writeFileSync(input, await make(count));
      results.push(
        measure([crikitRun(['verify', input]), crikitRun(['replace', input, entry, wav, '-o', output], output)], 3),
      );
    }
    for (const [at, job] of ['`verify`', '`replace`'].entries()) {
      const [small, large] = results.map((pair) => pair[at]);
      rows.push([
        at === 0 ? name : '',
        job,
        ...[small, large].map(({ seconds }) => inSeconds(seconds)),
        ...[small, large].map(({ megabytes }) => inMegabytes(megabytes)),
        atMost(Math.max(large.seconds / small.seconds, large.megabytes / small.megabytes), 10, ' times'),
      ]);
    }
  }
  return rows;
}
