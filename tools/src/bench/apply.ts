import { linkSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packAfs } from '@crikit/afs';
import { toSource } from '@crikit/core';
import { writeFileAtomically } from '@crikit/core/node';
import { decodeWav, encodeWav } from '@crikit/wav';
import { corpusFile, runCrikit, runFfmpeg, scratchPath } from './inputs.js';
import { crikitRun, measure, type Measurement, type Run } from './measure.js';
import { atMost, inMegabytes, inSeconds, type Table } from './report.js';

const [VOICES, CHANGES] = [10_000, 1000];
/** At 44.1 kHz in mono, an ADX of this length takes 100 kB. */
const VOICE_SAMPLES = 177_000;

/** A thousand replacements in a 1 GB archive, beside encoding them and copying the archive. */
export async function applying(): Promise<Table> {
  const [speech, original, archive, changes, originals] = [
    'speech.wav',
    'voice.adx',
    'game.afs',
    'changes',
    'originals',
  ].map(scratchPath);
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
  for (const path of [changes, originals]) mkdirSync(path);
  for (let at = 0; at < CHANGES; at++) {
    const name = `v${(at * VOICES) / CHANGES}`;
    writeFileSync(join(changes, `${name}.wav`), await take(at));
    linkSync(original, join(originals, `${name}.adx`));
  }

  const output = scratchPath('applied');
  const encodeAndCopy = (...flags: string[]): Run => {
    const { command } = crikitRun(['encode', changes, ...flags, '-o', output]);
    return {
      command: [
        'sh',
        '-c',
        'from=$1 to=$2; shift 2; "$@" && cp --reflink=never "$from" "$to"',
        'sh',
        archive,
        output,
        ...command,
      ],
      output,
    };
  };
  const [apply, alike, plain] = measure(
    [
      crikitRun(['apply', archive, changes, '-o', join(output, 'game.afs')], output),
      encodeAndCopy('--like', originals),
      encodeAndCopy(),
    ],
    5,
  );
  const gigabytes = (statSync(archive).size / 1e9).toFixed(2);
  for (const path of [archive, changes, originals, output]) rmSync(path, { recursive: true });
  const beside = (name: string, { seconds, megabytes }: Measurement): string[] => {
    const ratio = apply.seconds / seconds;
    return [name, inSeconds(seconds), inMegabytes(megabytes), ratio.toFixed(2), atMost(ratio, 1.5)];
  };
  return [
    ['Job', 'Time', 'Memory', '`apply` over this', 'Target'],
    [
      `\`apply\` of 1,000 voices to ${gigabytes} GB`,
      inSeconds(apply.seconds),
      inMegabytes(apply.megabytes),
      '',
      atMost(apply.megabytes, 250, ' MB'),
    ],
    beside('`encode --like` of them, then `cp` of the archive', alike),
    beside('`encode` with no originals, then `cp`', plain),
  ];
}
