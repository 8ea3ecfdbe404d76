import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { decodeAdx, readAdxHeader } from '@crikit/adx';
import { encodeAdx } from '@crikit/adx-encoder';
import { decodeAhx, encodeAhx } from '@crikit/ahx';
import { decodeWav } from '@crikit/wav';
import { runProgram } from '../host/programs.js';
import { plainAdxEncoding } from '../synthetic/plain-adx.js';
import { snrDb } from '../synthetic/signals.js';
import { corpusFile, corpusFolder, runFfmpeg, scratchPath } from './inputs.js';
import { crikitRun, ffmpegRun, measure, type Run } from './measure.js';
import { atLeast, inSeconds, mean, signed, type Table } from './report.js';

const EFFORTS = ['fast', 'normal', 'best'] as const;
const PINBALL_KEY = '136909719928';
const MPEG_DELAY_SAMPLES = 481;

const toSamples = (bytes: Uint8Array): Int16Array => new Int16Array(new Uint8Array(bytes).buffer);
const figures = (values: number[]): string[] => values.map((value) => value.toFixed(2));
const columnMeans = (rows: number[][]): number[] =>
  rows[0].map((_value, column) => mean(rows.map((row) => row[column])));

/** The SNR of each effort over the corpus's music and speech, beside a plain one-pass encoder and FFmpeg. */
export async function adxQuality(): Promise<Table> {
  const files = corpusFolder('pcm');
  const rows: number[][] = [];
  for (const file of files) {
    const pcm = await decodeWav(readFileSync(file));
    const snrOf = async (adx: Uint8Array): Promise<number> => snrDb(pcm.samples, (await decodeAdx(adx)).samples);
    runFfmpeg('-i', file, scratchPath('peer.adx'));
    const row = [await snrOf(readFileSync(scratchPath('peer.adx'))), snrDb(pcm.samples, plainAdxEncoding(pcm))];
    for (const effort of EFFORTS) row.push(await snrOf(await encodeAdx(pcm, { effort })));
    rows.push(row);
  }
  const means = columnMeans(rows);
  const gains = means.map((value) => value - means[2]);
  return [
    ['SNR in dB', 'FFmpeg', 'Plain', '`fast`', '`normal`', '`best`'],
    ...rows.map((row, at) => [basename(files[at], '.wav'), ...figures(row)]),
    ['Mean over `fast`', ...gains.map(signed)],
    ['Target', '', gains[1] <= 0 ? '≤ 0' : '≤ 0, **missed**', '', atLeast(gains[3], 1.3), atLeast(gains[4], 2)],
  ];
}

/** The SNR of CRI's own encoder and of ours, from the same sources and under the same cipher's limit on scales. */
export async function adxAgainstCri(): Promise<Table> {
  const rows: string[][] = [];
  for (const file of corpusFolder('adx-source')) {
    const pcm = await decodeWav(readFileSync(file));
    const name = basename(file, '.wav').replace('pinball_', '');
    async function snrOf(adx: Uint8Array): Promise<number> {
      const { samples, loop } = await decodeAdx(adx, { key: PINBALL_KEY });
      return snrDb(pcm.samples, samples.subarray((loop?.start ?? 0) - (pcm.loop?.start ?? 0)));
    }
    const theirs = await snrOf(readFileSync(corpusFile(`adx/pinball_enc9_${name}.adx`)));
    const normal = (await snrOf(await encodeAdx(pcm, { key: PINBALL_KEY }))) - theirs;
    const best = (await snrOf(await encodeAdx(pcm, { key: PINBALL_KEY, effort: 'best' }))) - theirs;
    rows.push([name, theirs.toFixed(2), signed(normal), signed(best), atLeast(normal, 1)]);
  }
  return [['SNR in dB', "CRI's encoder", '`normal`', '`best`', 'Target for `normal`'], ...rows];
}

/** The SNR and the time of IMA encoders, in blocks of 1,024 bytes and decoded by sox. */
export async function imaQuality(): Promise<Table> {
  const output = scratchPath('ima.wav');
  const byFfmpeg = (file: string, ...flags: string[]): Run =>
    ffmpegRun(['-i', file, '-c:a', 'adpcm_ima_wav', '-block_size', '1024', ...flags, output], output);
  const files = corpusFolder('pcm');
  const [snrs, times]: number[][][] = [[], []];
  for (const file of files) {
    const { samples } = await decodeWav(readFileSync(file));
    const ours = EFFORTS.map((effort) =>
      crikitRun(['encode', file, '--effort', effort, '--block-size', '1024', '-o', output], output),
    );
    const results = [byFfmpeg(file), byFfmpeg(file, '-trellis', '8'), ...ours].map((run) => {
      const [{ seconds }] = measure([run], 1);
      return { seconds, snr: snrDb(samples, toSamples(runProgram('sox', [output, '-t', 's16', '-']))) };
    });
    snrs.push(results.map(({ snr }) => snr));
    times.push(results.map(({ seconds }) => seconds));
  }
  const means = columnMeans(snrs);
  const totals = columnMeans(times).map((seconds) => seconds * files.length);
  const isMet = means[4] >= means[1] && totals[4] < totals[1];
  return [
    ['SNR in dB', 'FFmpeg', '`-trellis 8`', '`fast`', '`normal`', '`best`'],
    ...snrs.map((row, at) => [basename(files[at], '.wav'), ...figures(row)]),
    ['Mean', ...figures(means)],
    ['Time for all', ...totals.map(inSeconds)],
    ['Target', '', '', '', '', `as good as \`-trellis 8\`, sooner${isMet ? '' : ', **missed**'}`],
  ];
}

/** The SNR of AHX beside FFmpeg's Layer II encoder, on speech at 22,050 Hz. */
export async function ahxQuality(): Promise<Table> {
  const [source, mp2] = [scratchPath('speech.wav'), scratchPath('speech.mp2')];
  runFfmpeg('-i', corpusFile('pcm/speech_cc0.wav'), '-ar', '22050', source);
  const pcm = await decodeWav(readFileSync(source));
  const rows: string[][] = [];
  for (const kilobits of [32, 64, 96, 128]) {
    runFfmpeg('-i', source, '-c:a', 'mp2', '-b:a', `${kilobits}k`, mp2);
    const theirs = snrDb(
      pcm.samples,
      toSamples(runFfmpeg('-i', mp2, '-af', 'apad=pad_len=1152', '-f', 's16le', '-')).subarray(MPEG_DELAY_SAMPLES),
    );
    // The rate that leaves room for AHX's header and footer, and for the frame that keeps the tail.
    const seconds = (pcm.sampleCount + MPEG_DELAY_SAMPLES + 1152) / pcm.sampleRate;
    const ahx = await encodeAhx(pcm, { bitRate: (statSync(mp2).size - 52) / 125 / seconds });
    // As CRI's player gives it: all the frames, less the first 480 samples.
    const { samples } = await decodeAhx(ahx.slice().fill(0, 12, 16));
    const ours = snrDb(pcm.samples, samples.subarray(MPEG_DELAY_SAMPLES - 1));
    const isMet = ours >= theirs && ahx.length <= statSync(mp2).size;
    rows.push([
      `${kilobits} kbit/s`,
      `${statSync(mp2).size}`,
      theirs.toFixed(2),
      `${ahx.length}`,
      ours.toFixed(2),
      `as good, no larger${isMet ? '' : ', **missed**'}`,
    ]);
  }
  return [['Rate', "FFmpeg's bytes", 'SNR in dB', 'AHX bytes', 'SNR in dB', 'Target'], ...rows];
}

/** What choosing the cut-off gains over 500 Hz, on every sound of the corpus that has not been through ADX. */
export async function adxCutoff(): Promise<Table> {
  const rows: [name: string, cutoff: number, gain: number][] = [];
  for (const file of [...corpusFolder('pcm'), ...corpusFolder('adx-source')]) {
    const pcm = { ...(await decodeWav(readFileSync(file))), loop: null };
    const [usual, chosen] = [await encodeAdx(pcm), await encodeAdx(pcm, { cutoff: 'auto' })];
    const snrOf = async (adx: Uint8Array): Promise<number> => snrDb(pcm.samples, (await decodeAdx(adx)).samples);
    rows.push([
      basename(file, '.wav'),
      (await readAdxHeader(chosen)).cutoff,
      (await snrOf(chosen)) - (await snrOf(usual)),
    ]);
  }
  const gain = mean(rows.map((row) => row[2]));
  return [
    ['Sound', 'Cut-off in Hz', 'Gain in dB', 'Target'],
    ...rows.map(([name, cutoff, own]) => [name, String(cutoff), signed(own), atLeast(own, 0)]),
    ['Mean', '', signed(gain), atLeast(gain, 0.9)],
  ];
}
