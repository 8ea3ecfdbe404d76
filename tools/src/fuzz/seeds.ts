import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createAfs } from '@crikit/afs';
import { SettingsReader, toSource } from '@crikit/core';
import { packCrilayla } from '@crikit/cpk';
import { encodeWav } from '@crikit/wav';
import { packMix } from '@crikit/westwood';
import {
  collectBytes,
  copySource,
  encode,
  type EncodeOptions,
  encrypt,
  type FieldNode,
  inspect,
  mux,
  pack,
  type PcmInput,
} from 'crikit';
import { writeFiles } from '../host/write-files.js';
import { hasProgram, runProgram } from '../host/programs.js';
import { synthesize } from '../synthetic/signals.js';
import { syntheticAcb, syntheticAwb, syntheticCsb, syntheticPair, utfTable } from '../synthetic/bank.js';
import { syntheticCpk } from '../synthetic/cpk.js';
import { rawSectors, syntheticCvm, syntheticGameCube, syntheticIso } from '../synthetic/disc.js';
import { syntheticHca } from '../synthetic/hca.js';
import { OPEN_GROUP, syntheticVideo } from '../synthetic/video.js';

/** The key of every encrypted seed. */
export const KEY = '12345678901';
const SUBTITLES = '1\n00:00:00,010 --> 00:00:00,100\nOne\nTwo\n\n2\n00:00:00,150 --> 00:00:00,190\n音\n';
const MAX_CORPUS_BYTES = 30_000;

/** A good file to start from, and where its schema says that its fields are. */
export interface Seed {
  name: string;
  bytes: Uint8Array;
  fields: { offset: number; size: number }[];
}

function fieldsBelow(nodes: FieldNode[], depth = 0): Seed['fields'] {
  return nodes.flatMap(({ offset, size, isList, children }) => {
    if (children) return depth < 8 ? fieldsBelow(children(0, isList ? 24 : undefined), depth + 1) : [];
    return offset !== null && size > 0 && size <= 8 ? [{ offset, size }] : [];
  });
}

/** A disc's directories lie past what its schema reaches from the start, and are what is not blank in a sea of zeros. */
function directoryFields(bytes: Uint8Array): Seed['fields'] {
  const isSparse = (at: number): boolean => bytes[at] !== 0 && bytes.subarray(at, at + 8).includes(0);
  return [...bytes.keys()]
    .filter(isSparse)
    .map((offset) => ({ offset, size: offset % 2 === 0 ? 4 : 1 }))
    .filter(({ offset }) => offset + 4 <= bytes.length);
}

/** A WAV in the formats that crikit reads and does not write. There are none without FFmpeg. */
function commonFiles(wav: Uint8Array): Record<string, Uint8Array> {
  const flags = '-v error -i - -metadata LOOPSTART=64 -fflags +bitexact -flags +bitexact -f'.split(' ');
  const formats = hasProgram('ffmpeg') ? ['flac', 'mp3', 'ogg', 'opus', 'aiff'] : [];
  return Object.fromEntries(
    formats.map((name) => [name, new Uint8Array(runProgram('ffmpeg', [...flags, name, '-'], { input: wav }))]),
  );
}

/** The files that are made of @UTF tables, and those that go with them. */
async function tableFiles(adx: Uint8Array, hca: Uint8Array, aax: Uint8Array): Promise<Record<string, Uint8Array>> {
  const text = new TextEncoder().encode('All work and no play. '.repeat(40));
  const crilayla = await collectBytes(async (sink) => copySource(await packCrilayla(text), sink));
  const { acb, awb } = await syntheticPair([
    { name: 'a', data: adx },
    { name: 'b', data: hca, streaming: 2 },
  ]);
  const packed = (format: string, files: Record<string, Uint8Array>): Promise<Uint8Array> =>
    collectBytes((sink) =>
      pack({ names: Object.keys(files), open: (name) => (name in files ? toSource(files[name]) : null) }, sink, {
        format,
      }),
    );
  const byId = syntheticCpk([{ data: adx }, { data: crilayla, size: text.length }], { isListLast: true });
  const csb = syntheticCsb({ 'Synth/a': aax, 'Synth/b.aax': null });
  return {
    aax,
    crilayla,
    csb,
    acx: await packed('acx', { '0.adx': adx, '1.adx': adx }),
    'acb-described': (
      await syntheticPair([
        { name: 'a', data: adx },
        { name: 'b', data: hca },
      ])
    ).acb,
    'cpk-ids': byId,
    'cpk-masked': syntheticCpk(
      [
        { path: 'a/b.adx', data: adx },
        { path: 'c', data: crilayla, size: text.length },
      ],
      { isMasked: true },
    ),
    'cpk-bank': syntheticCpk(
      [
        { path: 's/bank.acb', data: acb },
        { path: 's/bank.awb', data: awb },
      ],
      { hasChecksums: true, hasIdList: true },
    ),
    'cpk-csb': syntheticCpk([
      { path: 'a.csb', data: csb },
      { path: 'a.cpk', data: syntheticCpk([{ path: 'Synth/b.aax', data: aax }]) },
    ]),
    utf: utfTable('Header', [{ Name: 'project', Table: utfTable('Inner', [{ Count: 1, Large: 2n }]) }]),
  };
}

function discFiles(adx: Uint8Array): Record<string, Uint8Array> {
  const iso = syntheticIso({ 'A.ADX': adx, 'S/B.ADX': adx }, { gap: 1 });
  const cue =
    'FILE "A.BIN" BINARY\nTRACK 01 MODE1/2352\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 00 00:00:23\nINDEX 01 00:00:24\n';
  return {
    iso,
    'iso-raw': rawSectors(iso, 2),
    cvm: syntheticCvm(iso),
    gcm: syntheticGameCube({ 'a.adx': adx, 'b.adx': adx }, 40),
    cue: new TextEncoder().encode(cue),
    gdi: new TextEncoder().encode('2\n1 0 4 2352 "a.bin" 0\n2 450 0 2352 b.raw 0\n'),
    ...(hasProgram('genisoimage') && { 'iso-udf': masteredImage(adx) }),
  };
}

/** An image with Joliet and UDF trees. Its dates differ from run to run, and nothing reads them. */
function masteredImage(adx: Uint8Array): Uint8Array {
  const folder = mkdtempSync(join(tmpdir(), 'crikit-seed-'));
  writeFiles(folder, { 'a.adx': adx, 'sound/b.adx': adx });
  const image = runProgram('genisoimage', ['-quiet', '-J', '-udf', '-no-pad', folder]);
  rmSync(folder, { recursive: true });
  return new Uint8Array(image);
}

/** What lies beside every file that is tried, for sheets to name. */
export const TRACK = rawSectors(
  syntheticIso({ 'A.TXT': Buffer.from('a'), 'B.TXT': Buffer.from('b') }, { padding: 4 }),
  1,
);

/** A small file of every format, by name. */
export async function madeFiles(): Promise<Record<string, Uint8Array>> {
  const sound = (channels: number, length = 700): PcmInput => ({
    channels,
    sampleRate: 22050,
    samples: synthesize(length, channels),
    loop: { start: 64, end: 600 },
  });
  const encoded = (channels: number, options: EncodeOptions): Promise<Uint8Array> =>
    collectBytes((sink) => encode(sound(channels), sink, { effort: 'fast', ...options }));
  const adx = await encoded(1, { loop: null });
  const aud = await encoded(2, { format: 'aud' });
  const hca = syntheticHca({
    channels: 1,
    frameCount: 2,
    frameBytes: 400,
    bands: [60, 30, 0, 8],
    loop: [0, 1, 200, 300],
  });
  const hca3 = syntheticHca({
    version: 0x0300,
    frameCount: 2,
    frameBytes: 600,
    minResolution: 0,
    bands: [60, 20, 10, 4],
  });
  const video = syntheticVideo({ groups: [OPEN_GROUP], isMpeg2: true, bodyBytes: () => 500 });
  const mix = (settings: object | null): Promise<Uint8Array> => {
    const entries = [aud, adx, video, hca].map((bytes, at) => ({
      source: toSource(bytes.subarray(0, 900)),
      fileName: `${at}`,
      settings: null,
    }));
    return collectBytes((sink) => packMix({ settings: settings && new SettingsReader(settings, ''), entries }, sink));
  };
  const picture = syntheticVideo({ groups: [OPEN_GROUP], bodyBytes: (index) => (index === 0 ? 700 : 60) });
  const subtitles = [new TextEncoder().encode(SUBTITLES)];
  const audio = [adx, await encoded(1, { format: 'hca', quality: 'lowest', loop: null })];
  const usm = await collectBytes((sink) => mux({ video: [picture], audio, subtitles }, sink, { format: 'usm' }));
  const waveforms = [0, 1].map((id) => ({ MemoryAwbId: id, StreamAwbId: id, Streaming: 2 * id, EncodeType: 2 }));
  return {
    adx,
    'adx-looping': await encoded(2, {}),
    'adx-fixed': await encoded(3, { adxVersion: 3, adxEncoding: 2, format: 'sfa' }),
    'adx-exponential': await encoded(1, { adxEncoding: 4, loop: null }),
    'adx-encrypted': await encoded(2, { key: KEY, loop: null }),
    aix: await encoded(3, { format: 'aix' }),
    ahx: await encoded(1, { format: 'ahx', bitRate: 32, key: KEY }),
    wav: await encodeWav(sound(2)),
    'wav-ima': await encoded(2, { format: 'wav', blockSize: 72 }),
    ...commonFiles(await encodeWav(sound(2))),
    aud,
    'aud-westwood': await encoded(1, { format: 'aud', audCodec: 'westwood', audHeader: 8 }),
    hca,
    'hca-3': hca3,
    'hca-encoded': await encoded(2, { format: 'hca', quality: 'lowest' }),
    'hca-encrypted': await collectBytes((sink) => encrypt(hca, sink, { key: KEY })),
    afs: await createAfs([{ name: '音.adx', data: adx }, null, { data: await createAfs([{ data: aud }]) }]),
    mix: await mix(null),
    'mix-encrypted': await mix({ flags: 3, keySource: '17'.repeat(80) }),
    sfd: await collectBytes((sink) => mux({ video: [video], audio: [adx] }, sink)),
    'sfd-2': await collectBytes((sink) => mux({ video: [video] }, sink, { version: 2 })),
    ...discFiles(adx),
    usm,
    srt: subtitles[0],
    'usm-encrypted': await collectBytes((sink) => encrypt(usm, sink, { key: KEY })),
    awb: syntheticAwb([hca, adx], 5),
    ...(await tableFiles(adx, hca, await encoded(1, { format: 'aax' }))),
    acb: syntheticAcb({
      memory: [adx, hca],
      waveforms,
      synths: [
        [1, 0],
        [2, 0, 1, 1],
      ],
      cues: [
        ['a', 0],
        ['b', 1],
      ],
    }),
  };
}

/** Small files of every format, and the small files of a corpus if one is given. */
export async function loadSeeds(corpus: string | undefined): Promise<Seed[]> {
  const files = Object.entries(await madeFiles());
  for (const name of corpus === undefined ? [] : readdirSync(corpus, { recursive: true, encoding: 'utf8' }).sort()) {
    const bytes = /\.(?:aax|acb|adx|afs|aud|cpk|crilayla|csb|hca|mix|wav)$/.test(name)
      ? new Uint8Array(readFileSync(join(corpus ?? '', name)))
      : null;
    if (bytes && bytes.length <= MAX_CORPUS_BYTES) files.push([name, bytes]);
  }
  return Promise.all(
    files.map(async ([name, bytes]) => ({
      name,
      bytes,
      fields: [
        ...fieldsBelow(await inspect(bytes).catch(() => [])),
        ...(/^(?:iso|cvm|gcm)/.test(name) ? directoryFields(bytes) : []),
      ],
    })),
  );
}
