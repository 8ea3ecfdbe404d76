import { appendFileSync, linkSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAfs } from '@crikit/afs';
import { corpusFile, longEncoded, longHca, longWav, made, runFfmpeg, scratchPath } from './inputs.js';
import { crikitRun, ffmpegRun, measure, type Measurement } from './measure.js';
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

function largeMovie(): string[][] {
  const source = ['-f', 'lavfi', '-i', 'testsrc2=size=640x480:rate=30000/1001,noise=alls=12:allf=t', '-t', '10'];
  const clip = readFileSync(
    made('clip.m1v', (path) =>
      runFfmpeg(...source, '-c:v', 'mpeg1video', '-b:v', '13M', '-bf', '2', '-f', 'mpeg1video', path),
    ),
  );
  const [video, movie, folder, copy] = ['large.m1v', 'large.sfd', 'streams', 'copy'].map(scratchPath);
  for (let size = 0; size < 0.96e9; size += clip.length) appendFileSync(video, clip);
  const mux = once(['mux', '--video', video, '--audio', longEncoded(10, 'adx'), '-o', movie]);
  remove(video);
  const copying = [
    '-y',
    '-i',
    movie,
    '-map',
    '0:v',
    '-c',
    'copy',
    '-f',
    'mpeg1video',
    copy,
    '-map',
    '0:a',
    '-c',
    'copy',
    `${copy}.adx`,
  ];
  const [ours, theirs] = measure([crikitRun(['extract', movie, '-o', folder], folder), ffmpegRun(copying, copy)], 3);
  remove(movie, folder, copy);
  const ratio = ours.seconds / theirs.seconds;
  return [
    memoryRow('Mux a 1 GB movie', mux),
    memoryRow('Extract it', ours),
    [
      'The same by `ffmpeg -c copy`',
      inSeconds(theirs.seconds),
      inMegabytes(theirs.megabytes),
      `ratio ${ratio.toFixed(2)} ${atMost(ratio, 1)}`,
    ],
  ];
}

/** Large and crowded containers. */
export async function containers(): Promise<Table> {
  return [['Job', 'Time', 'Memory', 'Target'], ...largeArchive(), ...(await manyVoices()), ...largeMovie()];
}
