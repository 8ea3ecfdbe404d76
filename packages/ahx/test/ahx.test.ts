import { expect, test } from '@jest/globals';
import { formatAdxKey } from '@crikit/adx-crypto';
import { decodeAhx, decryptAhx, encodeAhx, encryptAhx, openAhx, recoverAhxKeys } from '@crikit/ahx';
import { checkAhx } from '@crikit/ahx/internal';
import { collectBytes, toSource } from '@crikit/core';
import { CriAhx } from '@crikit/parsers/cri_ahx';
import { KaitaiStream } from '@crikit/parsers/runtime';
import {
  corpusBytes,
  decodeWithFfmpeg,
  describeWithCorpus,
  describeWithPrograms,
  expectSameBytes,
  expectSameSamples,
  patched,
  seededRandom,
  snrDb,
  synthesize,
  warningsOf,
} from '@crikit/testing';
import fc from 'fast-check';
import { indexFrames, readHeader } from '../src/ahx-index.js';

const voice = (samples) => ({ channels: 1, sampleRate: 22050, samples });
const tones = voice(synthesize(9000));
const framesOf = async (file) => indexFrames(toSource(file), await readHeader(toSource(file)), null);

/** Noise in bursts, so that frames use every selection. */
function bursts(length) {
  const random = seededRandom(3);
  let level = 0;
  let last = 0;
  return voice(
    Int16Array.from(
      { length },
      (_, at) => (last = last / 2 + (random() - 0.5) * (level = at % 300 === 0 ? 20000 * random() ** 2 : level)),
    ),
  );
}

test('the file, as the schema reads it', async () => {
  const file = await encodeAhx(tones, { type: 0x10, bitRate: 48 });
  const { header, firstFrame } = new CriAhx(new KaitaiStream(file));
  expect(header).toMatchObject({
    encoding: 0x10,
    numChannels: 1,
    sampleRate: 22050,
    version: 6,
    cipher: 0,
    copyright: expect.anything(),
  });
  expect(firstFrame.lowAllocations[0]).toBeGreaterThan(0);
  expect(Buffer.from(file.subarray(-16)).toString('latin1')).toBe('\x80\x01\0\x0cAHXE(c)CRI\0\0');
  expect((await openAhx(file)).bitRate).toBeLessThanOrEqual(48);
});

/** What CRI's player gives: the header's count of samples, after the first 480. */
async function played(file) {
  const count = Buffer.from(file).readUInt32BE(12);
  return (await decodeAhx(patched(file, 12, [0, 0, 0, 0]))).samples.subarray(480, 480 + count);
}

test.each([1, 672, 673, 9000])(
  "in CRI's player, %i samples come out on time and nothing is lost at either end",
  async (length) => {
    const samples = tones.samples.subarray(9000 - length);
    const file = await encodeAhx(voice(samples));
    const heard = await played(file);
    expect([heard.length, await checkAhx(toSource(file))]).toEqual([length, []]);
    for (const start of [0, Math.max(0, length - 100)])
      expect(snrDb(samples.subarray(start, start + 100), heard.subarray(start))).toBeGreaterThan(20);
  },
);

test("no audio and no bit rate breaks a rule of CRI's player", async () => {
  // A lone tone in band 1 has all the bits to itself.
  const requests = fc.record({
    pitch: fc.integer({ min: 100, max: 200 }),
    level: fc.integer({ min: 1, max: 32000 }),
    bitRate: fc.integer({ min: 8, max: 160 }),
  });
  await fc.assert(
    fc.asyncProperty(requests, async ({ pitch, level, bitRate }) => {
      const samples = Int16Array.from({ length: 2500 }, (_, at) => level * Math.sin((at * pitch) / 1000));
      expect(await checkAhx(toSource(await encodeAhx(voice(samples), { bitRate })))).toEqual([]);
    }),
    { seed: 23, numRuns: 25 },
  );
});

test('a second voice in the file is told of', async () => {
  const file = await encodeAhx(tones);
  const warningsFor = async (bytes) => (await warningsOf((options) => openAhx(bytes, options)))[1];
  expect([await warningsFor(file), await warningsFor(Buffer.concat([file, file]))]).toEqual([
    [],
    [expect.stringContaining('another AHX')],
  ]);
});

test('a sync word inside a frame does not split it', async () => {
  const file = await encodeAhx(tones);
  const frames = await framesOf(file);
  expect(await framesOf(patched(file, frames[2].offset + 200, [0xff, 0xf5, 0xe0, 0xc0]))).toEqual(frames);
});

test('a cut-off file decodes as far as it goes, and a damaged frame is silenced', async () => {
  const file = await encodeAhx(tones);
  const frames = await framesOf(file);
  const [{ samples }, warnings] = await warningsOf((options) =>
    decodeAhx(file.subarray(0, frames[4].offset + 99), options),
  );
  expectSameSamples(samples, (await decodeAhx(file)).samples.subarray(0, 4 * 1152));
  expect(warnings).toEqual([expect.stringContaining('cut short')]);
  const [{ sampleCount }, others] = await warningsOf((options) =>
    decodeAhx(patched(file, frames[2].offset + 4, [0, 0]), options),
  );
  expect([sampleCount, ...others]).toEqual([9000, expect.stringContaining('silenced 1 damaged frame')]);
});

test('encryption changes no sample, needs its key, and gives it away in the lengths of the frames', async () => {
  const input = bursts(90_000);
  const [plain, locked] = [await encodeAhx(input), await encodeAhx(input, { key: 'cricket' })];
  expectSameBytes(await collectBytes((sink) => encryptAhx(plain, sink, { key: 'cricket' })), locked);
  expectSameBytes(await collectBytes((sink) => decryptAhx(locked, sink, { key: 'cricket' })), plain);
  expectSameSamples((await decodeAhx(locked, { key: 'cricket' })).samples, (await decodeAhx(plain)).samples);
  await expect(decodeAhx(locked)).rejects.toThrow('no key was given');
  await expect(decodeAhx(locked, { key: 'locust' })).rejects.toThrow('wrong key');
  expect(formatAdxKey((await recoverAhxKeys([locked]))[0].keys[0])).toBe('55d9:5675:6415');

  const short = await encodeAhx(bursts(3000), { key: 'cricket' });
  expect(await recoverAhxKeys([short])).toMatchObject([{ verdict: 'too-short', keys: [] }]);
  expect(await recoverAhxKeys([short], { knownKeys: ['locust', 'cricket'] })).toMatchObject([
    { verdict: 'settled', fitCount: 1 },
  ]);
});

test('what AHX cannot hold is refused', async () => {
  await expect(encodeAhx({ ...tones, channels: 2 })).rejects.toThrow('the channel count is 2');
  await expect(encodeAhx(tones, { bitRate: 999 })).rejects.toThrow('must be from 8 to 160');
});

describeWithPrograms(['ffmpeg'], 'FFmpeg', () => {
  test('decodes our frames, filled out, to our samples', async () => {
    const file = await encodeAhx(bursts(20_000));
    const full = (await framesOf(file)).map(({ offset, length }) =>
      Buffer.concat([file.subarray(offset, offset + length)], 0x414),
    );
    const { samples } = await decodeAhx(file);
    expectSameSamples(
      samples,
      decodeWithFfmpeg(Buffer.concat(full), '-f', 'mp3', '-c:a', 'mp2float').subarray(0, samples.length),
      2,
    );
  });
});

describeWithCorpus('a file that another encoder made', () => {
  test('decrypts to its plain twin under the key that is recovered from it', async () => {
    const locked = corpusBytes('made/voice_type8.ahx');
    const [{ keys }] = await recoverAhxKeys([locked]);
    expectSameBytes(
      await collectBytes((sink) => decryptAhx(locked, sink, { key: keys[0] })),
      corpusBytes('made/voice.ahx'),
    );
  });
});
