import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packAfs } from '@crikit/afs';
import { toSource } from '@crikit/core';
import { writeFileAtomically } from '@crikit/core/node';
import { decodeWav, encodeWav } from '@crikit/wav';
import { corpusFile, runCrikit, runFfmpeg, scratchPath } from './inputs.js';
import { crikitRun, measure } from './measure.js';
import { atMost, inMegabytes, inSeconds, type Table } from './report.js';

const [VOICES, CHANGES] = [10_000, 1000];
/** At 44.1 kHz in mono, an ADX of this length takes 100 kB. */
const VOICE_SAMPLES = 177_000;

/** A thousand replacements in a 1 GB archive, beside encoding them and copying the archive. */
export async function applying(): Promise<Table> {
  const [speech, original, archive, changes] = ['speech.wav', 'voice.adx', 'game.afs', 'changes'].map(scratchPath);
  runFfmpeg('-stream_loop', '9', '-i', corpusFile('pcm/speech_cc0.wav'), '-ac', '1', '-ar', '44100', speech);
  const pcm = await decodeWav(readFileSync(speech));
  // Some grow and some shrink, and none is like another.
  const take = (at: number): Promise<Uint8Array> =>
    encodeWav({
      channels: 1,
      sampleRate: 44100,
      samples: pcm.samples.subarray(at * 99, at * 99 + VOICE_SAMPLES + ((at % 5) - 2) * 9000),
    });
  writeFileSync(speech, await take(2));
  runCrikit('encode', speech, '-o', original);
  const source = toSource(readFileSync(original));
  const entries = Array.from({ length: VOICES }, (_entry, at) => ({ source, fileName: `v${at}.adx`, settings: null }));
  await writeFileAtomically(archive, (sink) => packAfs({ settings: null, entries }, sink));
  mkdirSync(changes);
  for (let at = 0; at < CHANGES; at++) writeFileSync(join(changes, `v${(at * VOICES) / CHANGES}.wav`), await take(at));

  const [output, folder] = ['out.afs', 'encoded'].map(scratchPath);
  const [apply, encode, copy] = measure(
    [
      crikitRun(['apply', archive, changes, '-o', output], output),
      crikitRun(['encode', changes, '-o', folder], folder),
      { command: ['cp', '--reflink=never', archive, output], output },
    ],
    5,
  );
  const gigabytes = (statSync(archive).size / 1e9).toFixed(2);
  for (const path of [archive, changes, output, folder]) rmSync(path, { recursive: true });
  const ratio = apply.seconds / (encode.seconds + copy.seconds);
  return [
    ['Job', 'Time', 'Memory', 'Target'],
    ['`crikit encode` of 1,000 voices', inSeconds(encode.seconds), inMegabytes(encode.megabytes), ''],
    [`\`cp\` of a ${gigabytes} GB AFS of 10,000`, inSeconds(copy.seconds), '', ''],
    [
      '`crikit apply` of the one to the other',
      inSeconds(apply.seconds),
      inMegabytes(apply.megabytes),
      `ratio to their sum ${ratio.toFixed(2)} ${atMost(ratio, 1.5)}; memory ${atMost(apply.megabytes, 250, ' MB')}`,
    ],
  ];
}
