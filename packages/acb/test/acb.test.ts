import { createHash } from 'node:crypto';
import { describe, expect, test } from '@jest/globals';
import { openAcb, openAwb } from '@crikit/acb';
import {
  bytesOf,
  corpusBytes,
  describeWithCorpus,
  patched,
  syntheticAcb,
  syntheticAwb,
  utfTable,
  warningsOf,
} from '@crikit/testing';

const wave = (byte) => new Uint8Array(5).fill(byte);
const waveform = (MemoryAwbId, StreamAwbId, Streaming, EncodeType = 2) => ({
  MemoryAwbId,
  StreamAwbId,
  Streaming,
  EncodeType,
});
const shape = {
  memory: [wave(1), wave(2), wave(3)],
  subkey: 99,
  waveforms: [waveform(0, 0xffff, 0, 6), waveform(1, 1, 2), waveform(0xffff, 0, 1)],
  synths: [
    [1, 0],
    [2, 0, 1, 1],
    [1, 2],
  ],
  cues: [
    ['hit', 0],
    ['combo', 1],
    ['音楽', 2],
  ],
};
const summary = async ({ entries }) =>
  Promise.all(entries.map(async ({ name, source }) => [name, (await bytesOf(source))[0]]));

test('waveforms take the names of their cues, none is dropped, and a whole one replaces its head', async () => {
  const asked = [];
  const findSibling = async (name) =>
    asked.push(name) && name === 'bank.awb' ? syntheticAwb([wave(10), wave(20), wave(30)], 7) : null;
  const bank = await openAcb(syntheticAcb(shape), { name: 'renamed.acb', findSibling });
  expect(await summary(bank)).toEqual([
    ['hit; combo', 1],
    ['combo', 20],
    [null, 3],
    ['音楽', 10],
    [null, 30],
  ]);
  expect(bank.entries.map(({ subkey }) => subkey)).toEqual([99, 7, 99, 7, 7]);
  expect(bank.entries[0].details.codec).toBe('HCA-MX');
  expect(asked).toEqual(['renamed.awb', 'bank.awb']);
});

test('a missing AWB is named, and the head stands in', async () => {
  const [bank, warnings] = await warningsOf((options) => openAcb(syntheticAcb(shape), options));
  expect(await summary(bank)).toEqual([
    ['hit; combo', 1],
    ['combo', 2],
    [null, 3],
  ]);
  expect(bank.entries[1].details.prefetch).toBe(true);
  expect(warnings).toEqual([
    expect.stringContaining('bank.awb is missing, and with it 2 streamed waveforms; of 1 there is only a cut-off head'),
  ]);
});

test.each([
  [
    'a cycle',
    syntheticAcb({
      ...shape,
      synths: [
        [2, 1],
        [2, 0],
        [1, 2],
      ],
    }),
    /cycle among the cues: Cue 0 > .* Synth 0 > Synth 1 > Synth 0/,
  ],
  [
    'a row out of range',
    syntheticAcb({
      ...shape,
      synths: [
        [1, 9],
        [1, 0],
        [1, 0],
      ],
    }),
    /row 9 of the Waveform table/,
  ],
])('%s among the cues is one warning, and costs no sound', async (_name, file, message) => {
  const findSibling = async () => syntheticAwb([wave(10), wave(20)]);
  const [bank, warnings] = await warningsOf((options) => openAcb(file, { ...options, findSibling }));
  expect([(await summary(bank)).map(([, first]) => first), warnings]).toEqual([
    [1, 20, 3, 10],
    [expect.stringMatching(message)],
  ]);
});

describe('an AWB of any name', () => {
  const [right, sameIndex, other] = [
    [10, 20],
    [30, 40],
    [50, 60, 70],
  ].map((bytes) => syntheticAwb(bytes.map(wave)));
  const hash = createHash('md5').update(right).digest();
  const index = right.subarray(0, 34);

  test.each([
    ['by its stem', 'bgm.acb.bytes', {}, { 'bgm.awb.bytes': right, 'a.awb': other }, 'bgm.awb.bytes'],
    [
      'among others of its stem, by its hash',
      'bgm.acx',
      { StreamAwbHash: hash },
      { 'bgm.bak': sameIndex, 'bgm.awx': right },
      'bgm.awx',
    ],
    ['by its index', 'x', { StreamAwbAfs2Header: index }, { a: other, b: right, c: wave(1) }, 'b'],
    [
      'by its hash where two have its index',
      'x',
      { StreamAwbAfs2Header: index, StreamAwbHash: hash },
      { a: sameIndex, b: right },
      'b',
    ],
    [
      'by its name where the marks are stale',
      'x.acb',
      { StreamAwbAfs2Header: syntheticAwb([wave(1), new Uint8Array(99)]).subarray(0, 38) },
      { 'x.awb': right },
      'x.awb',
    ],
  ])('is found %s', async (_how, name, marks, files, expected) => {
    const options = {
      name,
      findSibling: async (wanted) => files[wanted] ?? null,
      listSiblings: async () => Object.keys(files),
    };
    const bank = await openAcb(syntheticAcb({ ...shape, marks }), options);
    expect([bank.companions, (await summary(bank))[1][1]]).toEqual([[expected], 20]);
  });
});

test('a codec that crikit lacks is named', async () => {
  const { entries } = await openAcb(
    syntheticAcb({
      ...shape,
      waveforms: [waveform(0, 0xffff, 0, 7), waveform(1, 0xffff, 0), waveform(2, 0xffff, 0, 77)],
    }),
  );
  expect(entries.map(({ foreignCodec }) => foreignCodec)).toEqual(['VAG', undefined, 'encode type 77']);
});

test.each([
  [
    'an offset out of range',
    patched(syntheticAcb(shape), 12, [0x7f]),
    /ofs_strings is \d+, but must be at most \d+ \(at offset 0xC\)/,
  ],
  [
    'a cell out of range',
    patched(syntheticAcb(shape), 32 + 45 + 4 + 48, [0x7f]),
    /WaveformTable in the Header table .* out of the table's range/,
  ],
  ['another kind of table', utfTable('AAX', [{ data: 1 }]), /called "AAX", not a cue bank/],
])('%s is an error', async (_name, file, message) => {
  await expect(openAcb(file)).rejects.toThrow(message);
});

test('a cut-off AWB gives the waveforms that are whole', async () => {
  const { entries } = await openAwb(syntheticAwb([wave(1), wave(2)]).subarray(0, -2));
  expect(entries.map(({ damage }) => damage?.reason)).toEqual([
    undefined,
    'waveform 1 runs 2 bytes past the end of the bank',
  ]);
  await expect(openAwb(patched(syntheticAwb([wave(1)]), 8, [0, 0, 1]))).rejects.toThrow('num_waveforms is 65536');
});

describeWithCorpus('a real bank', () => {
  test('names the waveforms of its AWB', async () => {
    const bank = await openAcb(corpusBytes('acb/basic.acb'), {
      name: 'basic.acb',
      findSibling: async () => corpusBytes('awb/basic.awb'),
    });
    expect(bank.entries.slice(4).map(({ name }) => name)).toEqual([
      'music1',
      'music2',
      'voice',
      'voice',
      'voice; voice_effect',
    ]);
  });
});
