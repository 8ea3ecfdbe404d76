import { expect, test } from '@jest/globals';
import { decodeAdx } from '@crikit/adx';
import { decodeAix, encodeAix, openAix, openAixLayers } from '@crikit/aix';
import { readSamples } from '@crikit/core';
import { CriAix } from '@crikit/parsers/cri_aix';
import { KaitaiStream } from '@crikit/parsers/runtime';
import { expectSameSamples, patched, snrDb, synthesize, warningsOf } from '@crikit/testing';

const audio = (channels, loop = null) => ({ channels, sampleRate: 48000, samples: synthesize(7000, channels), loop });
const channelOf = ({ samples, channels }, channel) => samples.filter((_, at) => at % channels === channel);

test('5.1 goes into layers of front, rear, and centre with LFE', async () => {
  const input = audio(6);
  const { entries } = await openAixLayers(await encodeAix(input));
  const layers = await Promise.all(entries.map(({ source }) => decodeAdx(source)));
  [0, 1, 4, 5, 2, 3].forEach((channel, at) =>
    expect(snrDb(channelOf(input, channel), channelOf(layers[at >> 1], at % 2))).toBeGreaterThan(30),
  );
  expect(
    snrDb(input.samples, (await decodeAix(await encodeAix(input, { keepChannelOrder: true }))).samples),
  ).toBeGreaterThan(30);
});

test('the layout, as the schema reads it', async () => {
  const { segments, layers } = new CriAix(new KaitaiStream(await encodeAix(audio(3, { start: 1000, end: 6000 }))));
  expect(layers.map(({ numChannels }) => numChannels)).toEqual([2, 1]);
  expect(segments.map(({ numSamples, ofsBody }) => [numSamples, ofsBody % 0x800])).toEqual([
    [1000, 0],
    [5000, 0],
    [1000, 0],
  ]);
  expect(segments[0].body.packets.map(({ header }) => header.sequence)).toEqual([-1, -1, 0, 0, -2, -2, undefined]);
});

test.each([
  [
    { start: 1000, end: 6000 },
    { start: 1000, end: 6000 },
  ],
  [
    { start: 1, end: 7000 },
    { start: 1, end: 7000 },
  ],
  [
    { start: 0, end: 7000 },
    { start: 32, end: 7032 },
  ],
])('the loop %j comes back as %j, under a key, and seeks exactly', async (loop, expected) => {
  const input = audio(4, loop);
  const opened = await openAix(await encodeAix(input, { key: 'cricket' }), { key: 'cricket' });
  const samples = await readSamples(opened);
  expect(opened).toMatchObject({ loop: expected, cipher: 8 });
  expect(snrDb(input.samples, samples.subarray(4 * (expected.start - loop.start)))).toBeGreaterThan(30);
  expectSameSamples(await readSamples(opened, 900, 6100), samples.subarray(3600, 24_400));
});

test('a cut-off file decodes as far as it goes, and a bad packet is named', async () => {
  const file = await encodeAix(audio(2));
  const [{ samples }, warnings] = await warningsOf((options) => decodeAix(file.subarray(0, 0x2800), options));
  expectSameSamples(samples, (await decodeAix(file)).samples.subarray(0, samples.length));
  expect(samples.length).toBeGreaterThan(6000);
  expect(warnings[0]).toContain('cut short');
  await expect(openAix(patched(file, 0x1808, [9]))).rejects.toThrow('a packet is for layer 9 of 1');
});
