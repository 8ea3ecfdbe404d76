import { readFileSync, rmSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { type ByteSource, concatSources, type PackEntry, SettingsReader, toSource } from '@crikit/core';
import { writeFileAtomically } from '@crikit/core/node';
import { openCpk, packCpk, packCrilayla, unpackCrilayla } from '@crikit/cpk';
import { corpusFile, corpusFolder, scratchPath } from './inputs.js';
import { crikitRun, measure, type Measurement, type Run } from './measure.js';
import { atMost, inMegabytes, inSeconds, type Table } from './report.js';

const FILE_COUNT = 50_000;
const SOUND_BYTES = 111_000;

/** Nine files in ten are sounds, and the rest compressed text. */
function largeList(): PackEntry[] {
  const voice = readFileSync(corpusFile('adx/gens_v4_1ch_22050_hist.adx')).subarray(0, SOUND_BYTES);
  const sound = concatSources([toSource(voice), toSource(new Uint8Array(SOUND_BYTES - voice.length))]);
  const text = toSource(readFileSync(corpusFile('../corpus-adx2/crilayla/text.expected')));
  const compressed = new SettingsReader({ compress: true }, '');
  return Array.from({ length: FILE_COUNT }, (_file, at) => {
    const path = `stage${at % 100}/${at}`;
    return at % 10 === 9
      ? { source: text, fileName: `${path}.txt`, settings: compressed }
      : { source: sound, fileName: `${path}.adx`, settings: null };
  });
}

/** A CPK of 5 GB and 50,000 files. */
export async function largeCpk(): Promise<Table> {
  const [archive, output] = ['large.cpk', 'out.cpk'].map(scratchPath);
  await writeFileAtomically(archive, (sink) => packCpk({ settings: null, entries: largeList() }, sink));
  const gigabytes = (statSync(archive).size / 1e9).toFixed(2);
  const [list] = measure([crikitRun(['list', archive])], 5);
  const replacing = (file: string): Run =>
    crikitRun(['replace', archive, 'stage1/1.adx', corpusFile(file), '-o', output], output);
  const [encoded, stored, copy] = measure(
    [
      replacing('pcm/music_c.wav'),
      replacing('adx/gens_v4_1ch_32000.adx'),
      { command: ['cp', archive, output], output },
    ],
    3,
  );
  for (const path of [archive, output]) rmSync(path);
  const replaceRow = (job: string, { seconds, megabytes }: Measurement): string[] => [
    job,
    `${inSeconds(seconds)}, ${(seconds / copy.seconds).toFixed(1)} times \`cp\``,
    inMegabytes(megabytes),
    atMost(megabytes, 250, ' MB'),
  ];
  return [
    ['Job', 'Time', 'Memory', 'Target'],
    [
      `List a CPK of ${gigabytes} GB and 50,000 files`,
      inSeconds(list.seconds),
      inMegabytes(list.megabytes),
      atMost(list.seconds, 1, ' s'),
    ],
    replaceRow('Replace one of its sounds with a WAV', encoded),
    replaceRow('Replace it with an ADX, which is verified', stored),
    ['`cp` of the archive', inSeconds(copy.seconds), '', ''],
  ];
}

/** The size of what CRI's packer made, beside ours from the same bytes. */
export async function crilaylaSizes(): Promise<Table> {
  const rows = [['File', 'Unpacked', "CRI's", "crikit's", 'Ratio', 'Target']];
  async function add(name: string, original: ByteSource, theirs: number): Promise<void> {
    const { size } = await packCrilayla(original);
    rows.push([
      name,
      ...[original.size, theirs, size].map(String),
      (size / theirs).toFixed(3),
      atMost(size / theirs, 1),
    ]);
  }
  for (const path of corpusFolder('../corpus-adx2/crilayla').filter((name) => name.endsWith('.crilayla')))
    await add(basename(path), await unpackCrilayla(readFileSync(path)), statSync(path).size);
  const seen = new Set(rows.map(([, unpacked]) => unpacked));
  for (const path of corpusFolder('../corpus-adx2/cpk')) {
    for (const { name, source, details } of (await openCpk(readFileSync(path))).entries) {
      if (!source || typeof details?.compressedSize !== 'number' || seen.has(String(source.size))) continue;
      seen.add(String(source.size));
      await add(name ?? basename(path), source, details.compressedSize);
    }
  }
  return rows;
}
