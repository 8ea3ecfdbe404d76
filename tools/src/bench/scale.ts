import { linkSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAfs } from '@crikit/afs';
import { corpusFile, longEncoded, longHca, longWav, scratchPath } from './inputs.js';
import { crikitRun, measure, type Measurement } from './measure.js';
import { atMost, inMegabytes, inSeconds, type Table } from './report.js';

const once = (args: string[], output?: string): Measurement => measure([crikitRun(args, output)], 1)[0];
const remove = (...paths: string[]): void => paths.forEach((path) => rmSync(path, { recursive: true, force: true }));

/** Ten minutes beside a hundred: time should grow tenfold at most, and memory not at all. */
export function growth(): Table {
  const [wav, adx] = [scratchPath('out.wav'), scratchPath('out.adx')];
  const jobs: [string, (minutes: number) => string[]][] = [
    ['ADX to WAV', (minutes) => ['decode', longEncoded(minutes, 'adx'), '-o', wav]],
    ['WAV to ADX, `normal`', (minutes) => ['encode', longWav(minutes), '-o', adx]],
    ['IMA WAV to WAV', (minutes) => ['decode', longEncoded(minutes, 'wav'), '-o', wav]],
    ['AUD to WAV', (minutes) => ['decode', longEncoded(minutes, 'aud'), '-o', wav]],
    ['HCA to WAV', (minutes) => ['decode', longHca(minutes), '-o', wav]],
  ];
  const rows = jobs.map(([name, argsFor]) => {
    const [short, long] = measure(
      [10, 100].map(argsFor).map((args) => crikitRun(args, args[3])),
      3,
    );
    return [
      name,
      inSeconds(short.seconds),
      inSeconds(long.seconds),
      inMegabytes(short.megabytes),
      inMegabytes(long.megabytes),
      atMost(long.megabytes, 150, ' MB'),
    ];
  });
  return [['Job', '10 minutes', '100 minutes', 'Memory for 10', 'Memory for 100', 'Target'], ...rows];
}

const memoryRow = (name: string, { seconds, megabytes }: Measurement): string[] => [
  name,
  inSeconds(seconds),
  inMegabytes(megabytes),
  atMost(megabytes, 200, ' MB'),
];

function largeArchive(): string[][] {
  const [folder, archive] = [scratchPath('tracks'), scratchPath('large.afs')];
  const track = longEncoded(10, 'adx');
  mkdirSync(folder);
  for (let at = 0; at * statSync(track).size < 3e9; at++) linkSync(track, join(folder, `${at}.adx`));
  once(['pack', folder, '-o', archive]);
  const list = once(['list', archive]);
  const extract = once(['extract', archive, '-o', folder], folder);
  const pack = once(['pack', folder, '-o', archive], archive);
  remove(folder, archive);
  return [
    ['List a 3 GB AFS', inSeconds(list.seconds), inMegabytes(list.megabytes), atMost(list.seconds, 1, ' s')],
    memoryRow('Extract it', extract),
    memoryRow('Pack it', pack),
  ];
}

async function manyVoices(): Promise<string[][]> {
  const data = readFileSync(corpusFile('adx/gens_v4_1ch_22050_hist.adx'));
  const [archive, folder] = [scratchPath('voices.afs'), scratchPath('voices')];
  const results: Measurement[] = [];
  for (const count of [1000, 10_000]) {
    writeFileSync(archive, await createAfs(Array.from({ length: count }, () => ({ name: 'voice.adx', data }))));
    results.push(once(['decode', archive, '-o', folder], folder));
  }
  remove(folder, archive);
  const [few, many] = results;
  return [
    ['Decode an AFS of 1,000 voices', inSeconds(few.seconds), inMegabytes(few.megabytes), ''],
    [
      'Decode one of 10,000',
      inSeconds(many.seconds),
      inMegabytes(many.megabytes),
      atMost(many.seconds / few.seconds, 10, ' times as long'),
    ],
  ];
}

/** Large and crowded containers. */
export async function containers(): Promise<Table> {
  return [['Job', 'Time', 'Memory', 'Target'], ...largeArchive(), ...(await manyVoices())];
}
