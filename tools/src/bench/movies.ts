import { appendFileSync, readFileSync, rmSync } from 'node:fs';
import { longEncoded, longWav, made, runFfmpeg, scratchPath } from './inputs.js';
import { crikitRun, ffmpegRun, measure, type Measurement } from './measure.js';
import { atMost, inMegabytes, inSeconds, type Table } from './report.js';

/** Ten minutes of MPEG-1, which with its sound comes to 1 GB. */
function largeVideo(path: string): void {
  const source = '-f lavfi -i testsrc2=size=640x480:rate=30000/1001,noise=alls=12:allf=t -t 10';
  const encoder = '-c:v mpeg1video -b:v 13M -bf 2 -f mpeg1video';
  const clip = readFileSync(made('clip.m1v', (output) => runFfmpeg(...`${source} ${encoder}`.split(' '), output)));
  for (let size = 0; size < 0.96e9; size += clip.length) appendFileSync(path, clip);
}

function row(
  job: string,
  { seconds, megabytes }: Measurement,
  peer: Measurement,
  name: string,
  most?: number,
): string[] {
  const ratio = seconds / peer.seconds;
  const targets = [atMost(megabytes, 200, ' MB'), ...(most ? [atMost(ratio, most, ' times')] : [])];
  return [job, `${inSeconds(seconds)}, ${ratio.toFixed(2)} times ${name}`, inMegabytes(megabytes), targets.join('; ')];
}

/** Movies of 1 GB. */
export function largeMovies(): Table {
  const [video, sfd, usm, folder, copy, dubbed] = [
    'large.m1v',
    'large.sfd',
    'large.usm',
    'streams',
    'copy',
    'dubbed.usm',
  ].map(scratchPath);
  const [sound, wav] = [longEncoded(10, 'adx'), longWav(10)];
  largeVideo(video);
  const muxing = measure(
    [sfd, usm].map((movie) => crikitRun(['mux', '--video', video, '--audio', sound, '-o', movie], movie)),
    1,
  );
  rmSync(video);
  const demuxing = [
    '-y',
    '-i',
    sfd,
    ...'-map 0:v -c copy -f mpeg1video'.split(' '),
    copy,
    ...'-map 0:a -c copy'.split(' '),
    `${copy}.adx`,
  ];
  const [ours, theirs] = measure([crikitRun(['extract', sfd, '-o', folder], folder), ffmpegRun(demuxing, copy)], 3);
  rmSync(sfd);
  const other = made('quieter.adx', (path) =>
    measure([crikitRun(['encode', wav, '--volume', '-3dB', '--effort', 'fast', '-o', path])], 1),
  );
  const dub = (file: string): string[] => ['replace', usm, '@SFA0', file, '-o', dubbed];
  const [extract, stored, encoded, cp] = measure(
    [
      crikitRun(['extract', usm, '-o', folder], folder),
      crikitRun(dub(other), dubbed),
      crikitRun(dub(wav), dubbed),
      { command: ['cp', usm, copy], output: copy },
    ],
    3,
    { settles: true },
  );
  for (const path of [usm, folder, copy, dubbed]) rmSync(path, { recursive: true });
  return [
    ['Job', 'Time', 'Memory', 'Target'],
    row('Mux an SFD', muxing[0], cp, '`cp`'),
    row('Extract it', ours, theirs, '`ffmpeg -c copy`', 1),
    row('Mux a USM', muxing[1], cp, '`cp`'),
    row('Extract it', extract, cp, '`cp`', 2),
    row('Dub it with an ADX', stored, cp, '`cp`', 2),
    row('Dub it with a WAV, which is encoded', encoded, cp, '`cp`', 2),
  ];
}
