import { linkSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runProgram } from '../host/programs.js';
import { corpusFile, longEncoded, scratchPath } from './inputs.js';
import { crikitRun, measure } from './measure.js';
import { atMost, inMegabytes, inSeconds, type Table } from './report.js';

const SMALL_FILES = 5000;

/** A DVD of 4 GB, with ISO, Joliet and UDF trees. */
export function largeDisc(): Table {
  const [folder, image, output] = ['disc', 'large.iso', 'out.iso'].map(scratchPath);
  const track = longEncoded(10, 'adx');
  for (let at = 0; at < 50; at++) mkdirSync(join(folder, `stage${at}`), { recursive: true });
  for (let at = 0; at * statSync(track).size < 4e9; at++) linkSync(track, join(folder, `track${at}.adx`));
  for (let at = 0; at < SMALL_FILES; at++) writeFileSync(join(folder, `stage${at % 50}/${at}.txt`), String(at));
  runProgram('cp', [corpusFile('adx/gens_v4_1ch_22050_hist.adx'), join(folder, 'a_voice.adx')]);
  runProgram('genisoimage', ['-quiet', '-no-cache-inodes', '-J', '-udf', '-o', image, folder]);
  const gigabytes = (statSync(image).size / 1e9).toFixed(2);
  const [list] = measure([crikitRun(['list', image])], 5);
  const replacing = crikitRun(
    ['replace', image, 'a_voice.adx', corpusFile('pcm/speech_cc0.wav'), '-o', output],
    output,
  );
  const [replace, copy] = measure([replacing, { command: ['cp', image, output], output }], 3, { settles: true });
  for (const path of [folder, image, output]) rmSync(path, { recursive: true });
  const ratio = replace.seconds / copy.seconds;
  return [
    ['Job', 'Time', 'Memory', 'Target'],
    [
      `List an image of ${gigabytes} GB and over 5,000 files`,
      inSeconds(list.seconds),
      inMegabytes(list.megabytes),
      atMost(list.seconds, 1, ' s'),
    ],
    [
      'Replace a sound with a longer WAV',
      `${inSeconds(replace.seconds)}, ${ratio.toFixed(2)} times \`cp\``,
      inMegabytes(replace.megabytes),
      `${atMost(replace.megabytes, 200, ' MB')}; ${atMost(ratio, 1.3, ' times')}`,
    ],
  ];
}
