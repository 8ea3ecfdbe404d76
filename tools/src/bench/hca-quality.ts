import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Loop, Pcm } from '@crikit/core';
import { decodeHca, readHcaSettings } from '@crikit/hca';
import { encodeHca } from '@crikit/hca-encoder';
import { BANDS, FRAME_SAMPLES, sharedTransformer, TRANSFORMS } from '@crikit/hca/internal';
import { snrDb } from '../synthetic/signals.js';
import { corpusFile, corpusFolder, runFfmpeg } from './inputs.js';
import { atLeast, mean, signed, type Table } from './report.js';

const FOLDER = '../corpus-adx2/hca-source';
/** The spectra are taken off the codec's grid, on which an encoder could have fitted its errors. */
const SHIFT_SAMPLES = 165;

/** What CRI's encoder made, and what it made it from. */
interface Pair {
  name: string;
  file: Uint8Array;
  source: Pcm;
}

/** All in decibels. */
interface Figures {
  snr: number;
  /** The mean over the 128 bands of the error in each. */
  bandError: number;
  topOctave: number;
}

const decibels = (energy: number): number => 10 * Math.log10(energy);

async function pairs(): Promise<Pair[]> {
  const paths = corpusFolder(FOLDER);
  const all: Pair[] = [];
  for (const path of paths.filter((one) => one.endsWith('.hca'))) {
    const [name, file] = [basename(path, '.hca'), readFileSync(path)];
    const { channels, sampleRate, loop } = await decodeHca(file);
    const stem = corpusFile(`${FOLDER}/${name.split('.')[0]}`);
    const raw = runFfmpeg('-i', paths.includes(`${stem}.wav`) ? `${stem}.wav` : `${stem}.aif`, '-f', 's16le', '-');
    const samples = new Int16Array(new Uint8Array(raw).buffer);
    all.push({ name, file, source: { channels, sampleRate, loop, samples, sampleCount: samples.length / channels } });
  }
  return all;
}

/** The energy in each band, over a whole sound and all its channels. */
function bandEnergies(samples: Int16Array, channels: number): number[] {
  const transformer = sharedTransformer();
  const { workspace } = transformer;
  const energies = Array<number>(BANDS).fill(0);
  for (let start = -SHIFT_SAMPLES * channels; start < samples.length; start += FRAME_SAMPLES * channels) {
    const part = samples.subarray(Math.max(0, start), start + (FRAME_SAMPLES + BANDS) * channels);
    workspace.samples.fill(0).set(part, Math.max(0, -start));
    for (let channel = 0; channel < channels; channel++) transformer.analyze(channel, channels);
    for (let at = 0; at < channels * FRAME_SAMPLES; at++)
      energies[Math.floor(at / TRANSFORMS) % BANDS] += workspace.spectra[at] ** 2;
  }
  return energies;
}

async function figuresOf(file: Uint8Array, { samples, channels }: Pcm): Promise<Figures> {
  const decoded = (await decodeHca(file)).samples.subarray(0, samples.length);
  const errors = decoded.map((sample, at) => sample - samples[at]);
  return {
    snr: snrDb(samples, decoded),
    bandError: mean(bandEnergies(errors, channels).map(decibels)),
    topOctave: decibels(mean(bandEnergies(decoded, channels).slice(BANDS / 2))),
  };
}

/** Each effort beside CRI's encoder, with the settings of CRI's file. All figures but the first are gains over it. */
export async function hcaQuality(): Promise<Table> {
  const [whole, others, gains]: [string[][], string[][], number[][]] = [[], [], []];
  for (const { name, file, source } of await pairs()) {
    const like = await readHcaSettings(file);
    const theirs = await figuresOf(file, source);
    const ours: Figures[] = [];
    for (const effort of ['fast', 'normal', 'best'] as const)
      ours.push(await figuresOf(await encodeHca(source, { like, effort }), source));
    const snrs = ours.map(({ snr }) => snr - theirs.snr);
    const [bands, top] = [theirs.bandError - ours[1].bandError, ours[1].topOctave - theirs.topOctave];
    const row = [name, like.version, theirs.snr.toFixed(2), ...[...snrs, bands, top].map(signed)];
    if (like.baseBands < BANDS) others.push([...row, `SNR ${atLeast(snrs[1], 0)}, top octave ${atLeast(top, 0)}`]);
    else {
      whole.push([...row, `SNR ${atLeast(snrs[1], 0.5)}, bands ${atLeast(bands, 0)}`]);
      gains.push([...snrs, bands, top]);
    }
  }
  const means = gains[0].map((_gain, column) => mean(gains.map((row) => row[column])));
  return [
    ['In dB', 'Version', "CRI's SNR", '`fast`', '`normal`', '`best`', 'Bands', 'Top octave', 'Target for `normal`'],
    ...whole,
    ['Mean with all 128 bands', '', '', ...means.map(signed), `SNR ${atLeast(means[1], 2)}`],
    ...others,
  ];
}

/** The fields that place a loop, as the header stores them. */
function loopFields(file: Uint8Array): string {
  const bytes = Buffer.from(file);
  const at = bytes.indexOf('loop');
  const chunk = [
    bytes.readUInt32BE(at + 4),
    bytes.readUInt32BE(at + 8),
    bytes.readUInt16BE(at + 12),
    bytes.readUInt16BE(at + 14),
  ];
  return `${bytes.readUInt16BE(20)}; ${bytes.readUInt16BE(6)}; ${chunk.join(', ')}`;
}

/** The delay, the header's size and the loop chunk of the pairs that loop. */
export async function hcaLoops(): Promise<Table> {
  const rows: string[][] = [];
  const describe = ({ start, end }: Loop): string => `${start}:${end}`;
  for (const { name, file, source } of await pairs()) {
    if (!source.loop) continue;
    const ours = loopFields(await encodeHca(source, { like: await readHcaSettings(file), effort: 'fast' }));
    rows.push([
      name,
      describe(source.loop),
      loopFields(file),
      ours,
      ours === loopFields(file) ? 'equal' : '**missed**',
    ]);
  }
  return [['Delay; header; loop chunk', 'Loop', "CRI's encoder", 'crikit', 'Target'], ...rows];
}
