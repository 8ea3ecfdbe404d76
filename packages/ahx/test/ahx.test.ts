import { expect, test } from '@jest/globals';
import { formatAdxKey } from '@crikit/adx-crypto';
import { decodeAhx, decryptAhx, encodeAhx, encryptAhx, openAhx, recoverAhxKeys } from '@crikit/ahx';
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

test('nothing is lost at either end, and a quiet start cancels the delay', async () => {
  const late = (await decodeAhx(await encodeAhx(tones))).samples.subarray(481);
  expect(late).toHaveLength(9000);
  for (const start of [0, 8900])
    expect(snrDb(tones.samples.subarray(start, start + 100), late.subarray(start))).toBeGreaterThan(25);

  const quiet = voice(tones.samples.map((sample, at) => (at < 600 ? 0 : sample)));
  const { samples } = await decodeAhx(await encodeAhx(quiet));
  expect(samples).toHaveLength(9000);
  expect(snrDb(quiet.samples, samples)).toBeGreaterThan(35);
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
  expect([sampleCount, ...others]).toEqual([9481, expect.stringContaining('silenced 1 damaged frame')]);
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
