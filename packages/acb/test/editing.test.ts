import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { openAcb, openAwb } from '@crikit/acb';
import { checkAcb } from '@crikit/acb/internal';
import { encodeAdx } from '@crikit/adx-encoder';
import { collectBytes, toSource } from '@crikit/core';
import { encodeHca } from '@crikit/hca-encoder';
import {
  bytesOf,
  corpusBytes,
  corpusPath,
  describeWithCorpus,
  expectSameBytes,
  patched,
  synthesize,
  syntheticAcb,
  syntheticAwb,
  syntheticCpk,
  syntheticPair,
  tableRows,
  warningsOf,
} from '@crikit/testing';
import { editUtf, readUtf } from '@crikit/utf';

const sound = (length, more) => ({
  channels: 1,
  sampleRate: 32000,
  samples: synthesize(length, more?.channels ?? 1, length),
  ...more,
});
const hca = (length, more) => encodeHca(sound(length, more), { effort: 'fast' });
const beside = (awb) => ({ name: 'bank.acb', findSibling: async (name) => (name === 'bank.awb' && awb) || null });
const rowsOf = (acb, table) => tableRows(tableRows(acb)[0][table]);
const faultsOf = async ({ acb, awb }) =>
  (await checkAcb(toSource(acb), beside(awb))).map(({ severity, fault }) => `${severity}: ${fault}`);

const pair = async (encodeType) =>
  syntheticPair([
    { name: 'memory', data: await hca(8000), encodeType },
    { name: 'prefetched', data: await hca(16000), streaming: 2 },
    { name: 'streamed', data: await hca(24000, { loop: { start: 100, end: 20000 } }), streaming: 1 },
  ]);

async function replaced({ acb, awb }, index, data, options) {
  const { source, companions } = await (
    await openAcb(acb, beside(awb))
  ).edit(new Map([[index, toSource(data)]]), options);
  const changed = companions.get('bank.awb');
  return { acb: await bytesOf(source), awb: changed ? await bytesOf(changed) : awb };
}

test('a prefetched wave takes its row, loop, cue length, head, index copy and hash with it', async () => {
  const data = await hca(50_000, { channels: 2, sampleRate: 44100, loop: { start: 300, end: 45_000 } });
  const { acb, awb } = await replaced(await pair(), 1, data);
  const row = rowsOf(acb, 'WaveformTable')[1];
  expect(row).toMatchObject({
    Streaming: 2,
    MemoryAwbId: 1,
    StreamAwbId: 0,
    NumChannels: 2,
    SamplingRate: 44100,
    NumSamples: 45_000,
    LoopFlag: 2,
  });
  const loops = rowsOf(acb, 'WaveformExtensionDataTable');
  expect([loops[row.ExtensionData], loops[1]]).toEqual([
    { LoopStart: 300, LoopEnd: 45_000 },
    { LoopStart: 100, LoopEnd: 20_000 },
  ]);
  expect(rowsOf(acb, 'CueTable').map(({ Length }) => Length)).toEqual([250, 0xffffffff, 0xffffffff]);
  const head = (await openAwb(tableRows(acb)[0].AwbFile)).entries[1].source;
  expectSameBytes(
    await bytesOf(head),
    data.subarray(0, Buffer.from(data).readUInt16BE(6) + 5 * Buffer.from(data).readUInt16BE(28)),
  );
  expectSameBytes(awb, syntheticAwb([data, await hca(24000, { loop: { start: 100, end: 20000 } })]));
  expectSameBytes(rowsOf(acb, 'StreamAwbAfs2Header')[0].Header, awb.subarray(0, 34));
  expectSameBytes(rowsOf(acb, 'StreamAwbHash')[0].Hash, createHash('md5').update(awb).digest());
  expect(await faultsOf({ acb, awb })).toEqual([]);
});

test('a loop that goes leaves no trace, and another codec is stated', async () => {
  const { acb } = await replaced(await pair(), 2, await encodeAdx(sound(3300)));
  expect(rowsOf(acb, 'WaveformTable')[2]).toMatchObject({
    EncodeType: 0,
    NumSamples: 3300,
    LoopFlag: 1,
    ExtensionData: 0xffff,
  });
  expect(rowsOf(acb, 'CueTable')[2].Length).toBe(103);
});

test("an ADX's loop is stated without the silence that aligns it", async () => {
  const { acb } = await replaced(await pair(), 0, await encodeAdx(sound(3300, { loop: { start: 91, end: 3000 } })));
  const [{ ExtensionData, NumSamples }] = rowsOf(acb, 'WaveformTable');
  expect([NumSamples, rowsOf(acb, 'WaveformExtensionDataTable')[ExtensionData]]).toEqual([
    3000,
    { LoopStart: 91, LoopEnd: 3000 },
  ]);
});

test('every row of a wave follows, and a cue of several waves keeps its length', async () => {
  const row = (MemoryAwbId) => ({ MemoryAwbId, Streaming: 0, EncodeType: 2, SamplingRate: 32000, NumSamples: 8000n });
  const shape = {
    memory: [await hca(8000), await hca(8000)],
    waveforms: [row(0), row(1), row(0)],
    synths: [
      [1, 2],
      [1, 0, 1, 1],
    ],
  };
  const before = syntheticAcb({
    ...shape,
    cues: [
      ['one', 0],
      ['two', 1],
    ],
    lengths: [250, 250],
  });
  const notes = [];
  const { acb } = await replaced({ acb: before }, 0, await hca(16000), { onNote: (note) => notes.push(note) });
  expect(rowsOf(acb, 'WaveformTable').map(({ NumSamples }) => NumSamples)).toEqual([16000, 8000, 16000]);
  expect([rowsOf(acb, 'CueTable').map(({ Length }) => Length), notes]).toEqual([
    [500, 250],
    [expect.stringMatching(/left as they were: "two"/)],
  ]);
});

test('an early bank keeps its waves in a CPK', async () => {
  const waves = [await hca(3000), await hca(4000)];
  const waveforms = [0, 1].map((Id) => ({ Id, Streaming: 1 - Id, EncodeType: 2 }));
  const archive = syntheticCpk(waves.map((data) => ({ data })));
  const marks = { AwbFile: archive, StreamAwbHash: new Uint8Array(16).fill(1) };
  const before = {
    acb: syntheticAcb({
      memory: [],
      waveforms,
      synths: [
        [1, 0],
        [1, 1],
      ],
      cues: [
        ['a', 0],
        ['b', 1],
      ],
      marks,
    }),
    awb: archive,
  };
  const data = await hca(9000);
  const after = await replaced(await replaced(before, 1, data), 2, data);
  const { entries } = await openAcb(after.acb, beside(after.awb));
  expect(entries.map(({ name, source }) => [name, source.size])).toEqual([
    [null, waves[0].length],
    ['b', data.length],
    ['a', data.length],
    [null, waves[1].length],
  ]);
  expectSameBytes(tableRows(after.acb)[0].StreamAwbHash, createHash('md5').update(after.awb).digest());
});

test('offsets of two bytes are widened when they overflow', async () => {
  const narrow = Uint8Array.of(
    ...Buffer.from('AFS2'),
    1,
    2,
    2,
    0,
    1,
    0,
    0,
    0,
    4,
    0,
    0,
    0,
    9,
    0,
    22,
    0,
    26,
    0,
    0,
    0,
    5,
    5,
  );
  const grown = async (length) =>
    bytesOf((await (await openAwb(narrow)).edit(new Map([[0, toSource(new Uint8Array(length))]]))).source);
  expect([(await grown(65_511))[5], (await grown(65_512))[5]]).toEqual([2, 4]);
  expect((await openAwb(await grown(65_512))).entries).toMatchObject([{ waveId: 9, source: { size: 65_512 } }]);
});

describe('refuses', () => {
  test('a rate that the row cannot hold, and another rate for HCA-MX', async () => {
    await expect(replaced(await pair(), 0, await hca(900, { sampleRate: 96000 }))).rejects.toThrow(
      /96000 Hz, and SamplingRate holds at most 65535/,
    );
    await expect(replaced(await pair(6), 0, await hca(900, { sampleRate: 44100 }))).rejects.toThrow(
      /must have the old one's 32000/,
    );
    expect(rowsOf((await replaced(await pair(6), 0, await hca(900))).acb, 'WaveformTable')[0].EncodeType).toBe(6);
  });

  test.each([
    ['is missing', async () => undefined, /without its AWB: the AWB file bank.awb is missing/],
    ['has other ids', async () => syntheticAwb([await hca(900)]), /bank.awb belongs to another bank/],
    [
      'has other waves',
      async () => syntheticAwb([await hca(900), await hca(2900)]),
      /bank.awb belongs to another bank/,
    ],
    ['has another subkey', async (awb) => patched(awb, 14, [7]), /bank.awb belongs to another bank/],
  ])('a streamed wave whose AWB %s, and takes one in memory all the same', async (_cause, change, message) => {
    const { acb, awb } = await pair();
    const bank = { acb, awb: await change(awb) };
    await expect(replaced(bank, 1, await hca(900))).rejects.toThrow(message);
    expect(await faultsOf({ acb: (await replaced(bank, 0, await hca(900))).acb, awb })).toEqual([]);
  });

  test('to write the ACB alone when its AWB changes', async () => {
    const { acb, awb } = await pair();
    const [bank, data] = [await openAcb(acb, beside(awb)), await hca(900)];
    await expect(collectBytes((sink) => bank.replace(2, data, sink))).rejects.toThrow(/bank.awb would change too/);
  });
});

test('a wave of another codec goes in with a warning, and leaves its row', async () => {
  const before = await pair(7);
  const [{ acb }, warnings] = await warningsOf((options) => replaced(before, 0, new Uint8Array(99), options));
  expect([rowsOf(acb, 'WaveformTable'), warnings]).toEqual([
    rowsOf(before.acb, 'WaveformTable'),
    [expect.stringMatching(/taken to be VAG/)],
  ]);
});

describe('the checks find', () => {
  test.each([
    ['WaveformTable', 0, { NumChannels: 2 }, /^error: .* NumChannels is 2/],
    ['WaveformTable', 0, { SamplingRate: 32100 }, /^error: .* SamplingRate is 32100/],
    ['WaveformTable', 0, { EncodeType: 0 }, /^error: .* EncodeType is 0/],
    ['WaveformTable', 0, { NumSamples: 7000 }, /^warning: .* NumSamples is 7000/],
    ['WaveformTable', 2, { LoopFlag: 1 }, /^warning: .* LoopFlag is 1/],
    ['WaveformExtensionDataTable', 1, { LoopStart: 5000 }, /^warning: the loop data of entry 2 \(streamed\)/],
    ['CueTable', 0, { Length: 900 }, /^warning: the Length of the cue "memory"/],
    ['StreamAwbHash', 0, { Hash: new Uint8Array(16).fill(1) }, /^error: the MD5 hash of bank.awb/],
  ])('in %s, row %i, %p', async (column, row, values, message) => {
    const { acb, awb } = await pair();
    const root = await readUtf(acb);
    const table = editUtf(await root.row(0).table(column), new Map([[row, values]]));
    expect(await faultsOf({ acb: await bytesOf(editUtf(root, new Map([[0, { [column]: table }]]))), awb })).toEqual([
      expect.stringMatching(message),
    ]);
  });

  test('all that is stale after the AWB alone was changed, which a replace then mends', async () => {
    const { acb, awb } = await pair();
    const other = await bytesOf((await (await openAwb(awb)).edit(new Map([[0, toSource(await hca(30_000))]]))).source);
    expect(await faultsOf({ acb, awb: other })).toEqual(
      [/copy of the index/, /MD5 hash/, /prefetch head of entry 1/, /NumSamples is 16000/, /cue "prefetched"/].map(
        (text) => expect.stringMatching(text),
      ),
    );
    expect(await faultsOf(await replaced({ acb, awb: other }, 1, await hca(30_000)))).toEqual([]);
  });
});

describeWithCorpus('real banks', () => {
  // In the others CRI's tool states the counts of its sources, which the waves do not tell.
  test.each([
    'additionaldata',
    'decryption',
    'forvoiceevent',
    'kawaz_logo',
    'le_basic_127',
    'plasmo_se',
    'priconne_voice',
    '../../corpus/acb/pinball',
    '../../corpus/acb/macaron',
  ])("%s comes out as CRI's tool wrote it when every wave is put in anew", async (name) => {
    const folder = '../corpus-adx2/acb';
    const findSibling = async (file) =>
      readdirSync(corpusPath(folder)).includes(file.toLowerCase())
        ? corpusBytes(`${folder}/${file.toLowerCase()}`)
        : null;
    const original = corpusBytes(`${folder}/${name}.acb`);
    const bank = await openAcb(original, { name: `${name}.acb`, findSibling });
    const { source, companions } = await bank.edit(new Map(bank.entries.map((entry) => [entry.index, entry.source])));
    expectSameBytes(await bytesOf(source), original);
    expect([...companions.keys()]).toEqual(bank.companions);
    for (const [file, awb] of companions) expectSameBytes(await bytesOf(awb), await findSibling(file));
  });
});
