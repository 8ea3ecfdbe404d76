import { describe, expect, test } from '@jest/globals';
import { createPcmSource } from '@crikit/core';
import { decodeHca, readHcaSettings } from '@crikit/hca';
import { encodeHca, writeHca } from '@crikit/hca-encoder';
import { parseHeader } from '@crikit/hca/internal';
import {
  corpusBytes,
  describeWithCorpus,
  expectSameBytes,
  expectSameSamples,
  seededRandom,
  snrDb,
  synthesize,
  warningsOf,
} from '@crikit/testing';
import fc from 'fast-check';
import { plainTable } from '../../hca/src/hca-cipher.js';
import { FrameTester } from '../../hca/src/hca-key-check.js';
import { audio, parse } from './helpers.js';

const sound = (channels = 1, loop = null) => audio(synthesize(3000, channels), channels, loop);
const settingsOf = async (channels, options) => readHcaSettings(await encodeHca(sound(channels), options));
const rateOf = ({ frameBytes, bands, baseBands, stereoBands, bandsPerGroup }) => [
  frameBytes,
  bands,
  baseBands,
  stereoBands,
  bandsPerGroup,
];

const SIGNALS = {
  tones: (length, channels) => synthesize(length, channels),
  roar: (length, channels, random) => new Int16Array(length * channels).map(() => (random() < 0.5 ? -32768 : 32767)),
  square: (length, channels) => new Int16Array(length * channels).map((_zero, at) => (at & 2048 ? -32768 : 32767)),
  clicks: (length, channels, random) => new Int16Array(length * channels).map(() => (random() < 0.001 ? 32767 : 0)),
  specks: (length, channels, random) => new Int16Array(length * channels).map(() => Number(random() < 0.002)),
};

const sounds = fc
  .record({
    channels: fc.integer({ min: 1, max: 8 }),
    length: fc.oneof(fc.integer({ min: 1, max: 5000 }), fc.constantFrom(896, 897, 1024, 1920)),
    signal: fc.constantFrom(...Object.keys(SIGNALS)),
    loop: fc.option(fc.tuple(fc.nat(), fc.nat())),
  })
  .map(({ channels, length, signal, loop }) => {
    const start = loop && loop[0] % length;
    const range = loop && { start, end: length - (loop[1] % (length - start)) };
    return { signal, input: audio(SIGNALS[signal](length, channels, seededRandom(length)), channels, range) };
  });

/** Checks all that a player counts on, and returns the samples. */
async function checkFile(file, { samples, channels, loop }) {
  const { prefix, format, coding, frames, loop: chunk } = parse(file);
  expect(file.length).toBe(prefix.lenHeader + format.numFrames * coding.lenFrame);
  if (loop) {
    expect((prefix.lenHeader + chunk.firstFrame * coding.lenFrame) % 2048).toBe(0);
    expect(chunk.numSamplesBefore).toBe(128);
    expect(chunk.numSamplesAfter).toBeLessThan(1024);
    expect(format.numFrames * 1024 - format.numDelaySamples - loop.end).toBeGreaterThanOrEqual(256);
  } else expect([format.numDelaySamples, format.numPaddingSamples < 1024]).toEqual([128, true]);

  const tester = new FrameTester(parseHeader(file.subarray(0, prefix.lenHeader)));
  const stored = frames.map((_frame, at) =>
    file.subarray(prefix.lenHeader + at * coding.lenFrame).subarray(0, coding.lenFrame),
  );
  // A checksum of zeros would hide codes that run into it.
  const spoilt = stored.map((frame) => frame.slice().fill(0xff, -2));
  expect([tester.countFailures(stored, plainTable()), tester.countFailures(spoilt, plainTable())]).toEqual([0, 0]);
  const [decoded, warnings] = await warningsOf((options) => decodeHca(file, options));
  expect([decoded.sampleCount, decoded.loop, warnings]).toEqual([samples.length / channels, loop, []]);
  return decoded.samples;
}

test('every preset and version gives whole frames, and the exact length and loop', async () => {
  const choices = fc.record({
    effort: fc.constantFrom('fast', 'normal', 'best'),
    quality: fc.constantFrom('highest', 'high', 'middle', 'low', 'lowest'),
    version: fc.constantFrom('1.3', '2.0', '3.0'),
  });
  await fc.assert(
    fc.asyncProperty(sounds, choices, async ({ signal, input }, options) => {
      const decoded = await checkFile(await encodeHca(input, options), input);
      if (signal === 'tones' && input.samples.length > 1000 * input.channels)
        expect(snrDb(input.samples, decoded)).toBeGreaterThan(20);
    }),
    { numRuns: 200 },
  );
});

test('so does any original whose frames are large enough, and its settings come back', async () => {
  const originals = fc.record({
    version: fc.constantFrom('1.1', '2.0', '3.0'),
    baseBands: fc.integer({ min: 1, max: 64 }),
    stereoBands: fc.integer({ min: 0, max: 32 }),
    highBands: fc.integer({ min: 0, max: 32 }),
    bandsPerGroup: fc.integer({ min: 0, max: 40 }),
    spareBytes: fc.oneof(fc.constant(0), fc.integer({ min: 0, max: 900 })),
    usesHearingThreshold: fc.boolean(),
    masksTags: fc.boolean(),
    volume: fc.constantFrom(null, 0.5),
    commentHex: fc.constantFrom(null, '', '61'.repeat(255)),
  });
  const usual = await settingsOf(1, {});
  await fc.assert(
    fc.asyncProperty(sounds, originals, async ({ input }, { highBands, spareBytes, ...fields }) => {
      const { channels } = input;
      const bands = fields.baseBands + fields.stereoBands + highBands;
      const frameBytes = Math.max(40, 6 + channels * (bands + 6) + spareBytes);
      const like = { ...usual, ...fields, channels, bands, frameBytes, fillsNoise: fields.version === '3.0' };
      const file = await encodeHca(input, { like: JSON.parse(JSON.stringify(like)) });
      await checkFile(file, input);
      expect({ ...(await readHcaSettings(file)), chunks: like.chunks, headerBytes: 96 }).toEqual(like);
    }),
    { numRuns: 200 },
  );
});

test.each([
  ['highest', [512, 128, 128, 0, 0], [1024, 128, 128, 0, 0]],
  ['high', [341, 128, 128, 0, 0], [682, 128, 128, 0, 0]],
  ['middle', [256, 128, 96, 0, 4], [512, 128, 64, 64, 0]],
  ['low', [204, 128, 77, 0, 7], [341, 128, 43, 42, 6]],
  ['lowest', [170, 128, 64, 0, 8], [256, 128, 32, 32, 8]],
])("%s has CRI's frame sizes and bands", async (quality, mono, stereo) => {
  expect([rateOf(await settingsOf(1, { quality })), rateOf(await settingsOf(2, { quality }))]).toEqual([mono, stereo]);
});

describe('an original', () => {
  test('with other channels gives its preset, and a note', async () => {
    const notes = [];
    const like = await settingsOf(2, { quality: 'low', version: '3.0', cipher: 1 });
    const settings = await settingsOf(1, { like, onNote: (note) => notes.push(note) });
    expect(settings).toEqual(await settingsOf(1, { quality: 'low', version: '3.0', cipher: 1 }));
    expect(notes).toEqual([expect.stringContaining('the original has 2 channels and the audio 1')]);
  });

  test('gives way to each option, and keeps the rest', async () => {
    const like = { ...(await settingsOf(2, { quality: 'low', cipher: 1 })), headerBytes: 128 };
    expect(await settingsOf(2, { like, cipher: 0 })).toEqual({ ...like, cipher: 0 });
    expect(await settingsOf(2, { like, version: '3.0' })).toEqual({ ...like, version: '3.0', fillsNoise: true });
    expect(rateOf(await settingsOf(2, { like, version: '1.3' }))).toEqual([341, 85, 43, 42, 0]);
    expect(await settingsOf(2, { like, quality: 'high' })).toMatchObject({
      frameBytes: 682,
      cipher: 1,
      headerBytes: 128,
    });
    expect(await settingsOf(2, { like, key: 5n })).toEqual({ ...like, cipher: 56, masksTags: true });
  });

  test('that is only marked as encrypted needs no key, and one is warned of', async () => {
    const like = { ...(await settingsOf(1, { key: 5n })), isOnlyMarked: true };
    expect(await settingsOf(1, { like })).toEqual(like);
    const [, warnings] = await warningsOf((options) => encodeHca(sound(), { ...options, like, key: 5n }));
    expect(warnings).toEqual([expect.stringContaining('marked as encrypted but is not')]);
  });
});

test('ciphers change no sample, and a note says how the key was read', async () => {
  const { samples } = await decodeHca(await encodeHca(sound()));
  const keyless = await encodeHca(sound(), { cipher: 1 });
  const notes = [];
  const locked = await encodeHca(sound(), { key: '0x1234', subkey: 9, onNote: (note) => notes.push(note) });
  expect([parse(keyless).cipher, parse(locked).cipher, parse(locked).prefix.magic]).toEqual([1, 56, 0xc8c3c100]);
  expectSameSamples((await decodeHca(keyless)).samples, samples);
  expectSameSamples((await decodeHca(locked, { key: 4660n, subkey: 9 })).samples, samples);
  await expect(decodeHca(locked, { key: 4660n })).rejects.toThrow('wrong key');
  expect(notes).toEqual(['the key is read as the code 4660 (0x1234), with the subkey 9']);
});

describe('bad input is named before anything is written', () => {
  async function expectRefusal(input, options, message) {
    const sink = { write: () => Promise.reject(new Error('something was written')) };
    await expect(writeHca(input, sink, options)).rejects.toMatchObject({
      name: 'CrikitError',
      message: expect.stringContaining(message),
    });
  }

  test.each([
    [{ channels: 10 }, {}, 'the channel count is 10'],
    [{ sampleRate: 0 }, {}, 'sampleRate is 0'],
    [{ sampleRate: 44100.5 }, {}, 'sampleRate is 44100.5'],
    [{ sampleRate: 1 << 24 }, {}, 'the sample rate is 16777216'],
    [{ samples: new Int16Array(0) }, {}, 'the audio is empty'],
    [{ loop: { start: 10, end: 3001 } }, {}, 'the loop 10:3001'],
    [{}, { effort: 'most' }, 'effort is "most", and must be one of'],
    [{}, { quality: 'mid' }, 'the quality is "mid"'],
    [{}, { version: 2 }, 'the version is 2'],
    [{}, { cipher: 9, key: 1n }, 'the cipher is 9'],
    [{}, { cipher: 56 }, 'cipher 56 needs a key'],
    [{}, { cipher: 1, key: 1n }, 'cipher 1 takes no key'],
    [{}, { key: 'cricket' }, '"cricket" is not a key code'],
    [{}, { key: 1n, subkey: 65536 }, 'subkey is 65536'],
    [{}, { piecesInFlight: 0 }, 'pieces in flight is 0'],
    [{}, { like: 'x.hca' }, 'like is "x.hca", and must be an object'],
    [{}, { like: {} }, '"chunks" in the original'],
  ])('%# %s', (info, options, message) => expectRefusal({ ...sound(), ...info }, options, message));

  test.each([
    [{ version: '4.0' }, 'but is "4.0"'],
    [{ frameBytes: undefined }, '"frameBytes"'],
    [{ frameBytes: 100 }, 'the frame size is 100 bytes'],
    [{ baseBands: 129 }, 'but is 129'],
    [{ stereoBands: 1 }, '"stereoBands"'],
    [{ volume: 'loud' }, 'but is "loud"'],
    [{ commentHex: 'xyz' }, '"commentHex"'],
    [{ cipher: 56 }, 'cipher 56 needs a key'],
    [{ frameBytes: 20, bands: 4, baseBands: 4 }, 'the delay that aligns the loop'],
  ])('an original with %j', async (fields, message) => {
    const like = JSON.parse(JSON.stringify({ ...(await settingsOf(1, {})), ...fields }));
    await expectRefusal(sound(1, { start: 0, end: 100 }), { like }, message);
  });

  test('more samples than a player counts', () =>
    expectRefusal(
      createPcmSource({ ...sound(), sampleCount: 2 ** 31 }, () => []),
      {},
      'the sample count',
    ));
});

test('a source that ends early is an error, and not a short file', async () => {
  const source = createPcmSource({ ...sound(), sampleCount: 5000 }, () => [new Int16Array(4000)]);
  await expect(encodeHca(source)).rejects.toThrow('chunks gave 4000 samples, and must give 5000');
});

describeWithCorpus("CRI's files", () => {
  test.each([
    'hca/arcunp_v102.hca',
    'hca/v300_2ch_44100_c1.hca',
    'hca/v200_2ch_44100_c1_loop.hca',
    '../corpus-adx2/hca/cgss_tap.hca',
    '../corpus-adx2/hca-source/heli_loop.f247_loop.hca',
    '../corpus-adx2/hca-source/ttrailer_shortloop.f256_loop.hca',
  ])('audio of the length and loop of %s gets its very header', async (name) => {
    const original = corpusBytes(name);
    const { prefix, format } = parse(original);
    const { loop } = parseHeader(original.subarray(0, prefix.lenHeader));
    const length = format.numFrames * 1024 - format.numDelaySamples - format.numPaddingSamples;
    const input = {
      ...audio(new Int16Array(length * format.numChannels), format.numChannels, loop),
      sampleRate: format.sampleRate,
    };
    const like = await readHcaSettings(original);
    const file = await encodeHca(input, { like, key: like.cipher === 56 ? 1n : undefined });
    expectSameBytes(file.subarray(0, prefix.lenHeader), original.subarray(0, prefix.lenHeader));
  });
});
