import { expect, test } from '@jest/globals';
import { decodeAdx } from '@crikit/adx';
import { decodeAix, encodeAix, openAix, openAixLayers, readAixHeader } from '@crikit/aix';
import { checkAix } from '@crikit/aix/internal';
import { readSamples, toPcmSource, toSource, unrollLoop } from '@crikit/core';
import { CriAix } from '@crikit/parsers/cri_aix';
import { KaitaiStream } from '@crikit/parsers/runtime';
import { expectSameSamples, patched, snrDb, synthesize, warningsOf } from '@crikit/testing';
import fc from 'fast-check';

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
    { start: 16384, end: 16384 + 6999 },
  ],
  [
    { start: 0, end: 7000 },
    { start: 16384, end: 16384 + 7000 },
  ],
])('the loop %j comes back as %j, sounds the same, and seeks exactly, under a key', async (loop, expected) => {
  const input = audio(4, loop);
  const opened = await openAix(await encodeAix(input, { key: 'cricket' }), { key: 'cricket' });
  const samples = await readSamples(opened);
  expect(opened).toMatchObject({ loop: expected, cipher: 8 });
  const [wanted, heard] = [toPcmSource(input), opened].map((pcm) =>
    readSamples(unrollLoop(pcm, { loops: 9 }), 0, 40_000),
  );
  expect(snrDb(await wanted, await heard)).toBeGreaterThan(30);
  expectSameSamples(await readSamples(opened, 900, 6100), samples.subarray(3600, 24_400));
});

test('decoded 5.1 goes back into the layers that it came from', async () => {
  const first = await decodeAix(await encodeAix(audio(6)));
  expect(snrDb(first.samples, (await decodeAix(await encodeAix(first))).samples)).toBeGreaterThan(30);
});

test("no length gives an end packet that is too short for CRI's player", async () => {
  // With these, the audio ends at every distance from a sector's end that it can.
  for (let frames = 1; frames < 1500; frames += frames < 600 ? 1 : 863) {
    const file = await encodeAix(
      { channels: 2, sampleRate: 48000, samples: new Int16Array(64 * frames) },
      { effort: 'fast' },
    );
    expect(new CriAix(new KaitaiStream(file)).segments[0].body.packets.at(-1).header.lenRest).toBeGreaterThanOrEqual(8);
  }
});

test("the original's segments keep their number and roles, and no rule of the player is broken", async () => {
  const requests = fc.record({
    segments: fc.option(fc.array(fc.integer({ min: 800, max: 3000 }), { minLength: 1, maxLength: 7 })),
    channels: fc.integer({ min: 1, max: 6 }),
    loop: fc.option(fc.tuple(fc.constantFrom(0, 5, 900, 2000), fc.constantFrom(2100, 5000, 7000))),
  });
  await fc.assert(
    fc.asyncProperty(requests, async ({ segments, channels, loop }) => {
      const input = audio(channels, loop && { start: loop[0], end: loop[1] });
      const file = await encodeAix(input, { segments: segments ?? undefined, effort: 'fast' });
      const opened = await openAix(file);
      expect(await checkAix(toSource(file))).toEqual([]);
      if (segments) expect(opened.details.segments).toBe(segments.length);
      if (loop && opened.loop) expect((opened.loop.end - opened.loop.start) % (loop[1] - loop[0])).toBe(0);
      if (!loop) expect(opened.sampleCount).toBe(7000);
    }),
    { seed: 22, numRuns: 120 },
  );
});

test.each([[[1000, 900, 2000, 2100, 1000]], [[50, 6950]], [[1000, 1000, 1000, 1000, 1000, 2000]]])(
  'audio of the same length and loop gets exactly the segments %j',
  async (segments) => {
    const first = await encodeAix(audio(2), { segments });
    for (const file of [first, await encodeAix(await decodeAix(first), { segments })])
      expect((await readAixHeader(file)).segments.map(({ sampleCount }) => sampleCount)).toEqual(segments);
  },
);

test('a cut-off file decodes as far as it goes, and a bad packet is named', async () => {
  const file = await encodeAix(audio(2));
  const [{ samples }, warnings] = await warningsOf((options) => decodeAix(file.subarray(0, 0x2800), options));
  expectSameSamples(samples, (await decodeAix(file)).samples.subarray(0, samples.length));
  expect(samples.length).toBeGreaterThan(6000);
  expect(warnings[0]).toContain('cut short');
  await expect(openAix(patched(file, 0x1808, [9]))).rejects.toThrow('a packet is for layer 9 of 1');
});
