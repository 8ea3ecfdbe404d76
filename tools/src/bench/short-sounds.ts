import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasProgram } from '../host/programs.js';
import { longWav, made, runCrikit, runFfmpeg, scratchPath } from './inputs.js';
import { crikitRun, measure, race, type Run } from './measure.js';
import { atMost, inMegabytes, inSeconds, type Table } from './report.js';

/** A folder of so many mono ADX files at 44.1 kHz. */
function voices(count: number, seconds: number): string {
  return made(`${count}-voices`, (folder) => {
    const [wav, adx] = [scratchPath(`${count}.wav`), scratchPath(`${count}.adx`)];
    runFfmpeg('-i', longWav(1), '-t', String(seconds), '-ac', '1', wav);
    runCrikit('encode', wav, '-o', adx);
    mkdirSync(folder);
    const bytes = readFileSync(adx);
    for (let at = 0; at < count; at++) writeFileSync(join(folder, `voice_${at}.adx`), bytes);
  });
}

/** Thousands of short sounds, beside one vgmstream process if that is on the PATH. */
export function shortSounds(): Table {
  const [folder, output] = [voices(3000, 1), scratchPath('decoded')];
  const ours = crikitRun(['decode', folder, '-o', output], output);
  const theirs: Run = {
    command: ['vgmstream-cli', '-i', '-o', join(output, '?f.wav'), ...readdirSync(folder)],
    cwd: folder,
    output,
    needsFolder: true,
  };
  const job = '3,000 ADX files of 1 s to WAV';
  const raced = hasProgram('vgmstream-cli') ? race(ours, theirs, 5) : null;
  const alone = ({ seconds, megabytes }: ReturnType<typeof measure>[0]): string[] => [
    inSeconds(seconds),
    '',
    '',
    inMegabytes(megabytes),
  ];
  const [crowd] = measure([crikitRun(['decode', voices(100_000, 0.05), '-o', output], output)], 3);
  const rows = [
    raced ? [job, ...raced.cells, atMost(raced.worst, 0.9)] : [job, ...alone(measure([ours], 5)[0]), ''],
    ['100,000 of 0.05 s', ...alone(crowd), atMost(crowd.megabytes, 200, ' MB')],
  ];
  rmSync(output, { recursive: true });
  return [['Job', 'crikit', 'vgmstream', 'Ratio', 'Memory', 'Target'], ...rows];
}
