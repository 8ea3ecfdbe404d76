import { describe, expect, test } from '@jest/globals';
import { collectBytes, createPcmSource } from '@crikit/core';
import { decodeHca, readHcaSettings } from '@crikit/hca';
import { encodeHca, runOffloadedWork, writeHca } from '@crikit/hca-encoder';
import { parseHeader } from '@crikit/hca/internal';
import {
  decodeWithFfmpeg,
  describeWithPrograms,
  expectSameBytes,
  expectSameSamples,
  seededRandom,
  snrDb,
  synthesize,
} from '@crikit/testing';
import { FrameEncoder } from '../src/frame/frame-encoder.js';
import { sharedCoder } from '../src/kernel/coder.js';
import { PlainCoder } from '../src/kernel/plain-coder.js';
import { audio, parse } from './helpers.js';

const { sin } = Math;
const EFFORTS = ['fast', 'normal', 'best'];
const roundTrip = async (input, options) => (await decodeHca(await encodeHca(input, options))).samples;

function noise(length, peak, seed = 1) {
  const random = seededRandom(seed);
  return new Int16Array(length).map(() => peak * (2 * random() - 1));
}

/** The energy above a quarter of the sample rate, roughly: a fourth difference leaves little else. */
function highEnergy(samples) {
  let sum = 0;
  for (let at = 4; at < samples.length; at++)
    sum += (samples[at] - 4 * samples[at - 1] + 6 * samples[at - 2] - 4 * samples[at - 3] + samples[at - 4]) ** 2;
  return sum;
}

test.each([
  { channels: 1, effort: 'fast', quality: 'lowest' },
  { channels: 1, effort: 'best' },
  { channels: 2, effort: 'normal', quality: 'low', version: '3.0' },
  { channels: 1, effort: 'normal', quality: 'highest', threshold: true },
])('the kernel equals its twin: %j', async ({ channels, threshold = false, ...options }) => {
  // Tones, then noise that clips, then a whisper.
  const loud = noise(3200 * channels, 32767);
  const samples = synthesize(3200, channels).map(
    (sample, at) => [sample, loud[at], sample / 2000, 0][Math.floor(at / 1024 / channels)],
  );
  const usual = await readHcaSettings(await encodeHca(audio(samples, channels), { ...options, effort: 'fast' }));
  const file = await encodeHca(audio(samples, channels), { like: { ...usual, usesHearingThreshold: threshold } });
  const header = parseHeader(file.subarray(0, 96));
  expect(sharedCoder()).not.toBeInstanceOf(PlainCoder);
  const [kernel, twin] = [sharedCoder(), new PlainCoder()].map((coder) => {
    const bytes = new Uint8Array(3 * header.coding.lenFrame);
    new FrameEncoder(header, options.effort, null, coder).encode(samples, bytes);
    return bytes;
  });
  expect(kernel.filter(Boolean).length).toBeGreaterThan(kernel.length / 2);
  expectSameBytes(kernel, twin);
});

describe('quality', () => {
  test('the search beats the plain allocation, and more effort does no harm', async () => {
    const samples = synthesize(30_000, 2);
    const snrs = [];
    for (const effort of EFFORTS) snrs.push(snrDb(samples, await roundTrip(audio(samples, 2), { effort })));
    expect(snrs[0]).toBeGreaterThan(40);
    expect(snrs[1] - snrs[0]).toBeGreaterThan(0.5);
    expect(snrs[2] - snrs[1]).toBeGreaterThan(-0.02);
  });

  test.each([
    ['middle', '2.0'],
    ['lowest', '2.0'],
    ['low', '3.0'],
  ])('at %s in %s, a faint hiss over a loud tone stays as strong as without the search', async (quality, version) => {
    const samples = noise(30_000, 30).map((hiss, at) => hiss + 20_000 * sin(0.03 * at));
    const middleOf = async (effort) =>
      (await roundTrip(audio(samples), { effort, quality, version })).subarray(2000, -2000);
    const [plain, searched] = [highEnergy(await middleOf('fast')), highEnergy(await middleOf('normal'))];
    expect(plain / highEnergy(samples.subarray(2000, -2000))).toBeGreaterThan(0.2);
    expect(searched / plain).toBeGreaterThan(0.97);
  });

  test.each([
    ['one channel alone', 0],
    ['both alike', 1],
    ['both opposed', -1],
  ])('shared bands keep their strength and their side with %s', async (_name, right) => {
    const samples = new Int16Array(20_000).map((_zero, at) => (at % 2 ? right : 1) * 8000 * sin(2.2 * (at >> 1)));
    const decoded = await roundTrip(audio(samples, 2), { quality: 'middle' });
    for (const channel of [0, 1]) {
      const [before, after] = [samples, decoded].map((all) => highEnergy(all.filter((_one, at) => at % 2 === channel)));
      expect(Math.abs(after - before)).toBeLessThan(0.05 * highEnergy(samples.filter((_one, at) => at % 2 === 0)));
    }
  });

  test('silence is frames of zeros', async () => {
    const file = await encodeHca(audio(new Int16Array(6000), 2), { quality: 'low', key: 77n });
    expect(parse(file).frames.map(({ bits }) => bits.some(Boolean))).toEqual([false, false, false, false]);
  });

  test.each([0, 5000])('the seam of a loop from %i is as clean as the rest', async (start) => {
    const end = start + 100 * 200;
    const samples = new Int16Array(end).map((_zero, at) => 20_000 * sin((2 * Math.PI * at) / 100 + 1));
    const decoded = await roundTrip(audio(samples, 1, { start, end }));
    const worst = (from, to) =>
      decoded.subarray(from, to).reduce((most, sample, at) => Math.max(most, Math.abs(sample - samples[from + at])), 0);
    const usual = worst(start + 2048, end - 2048);
    expect(Math.max(worst(start, start + 1024), worst(end - 1024, end))).toBeLessThanOrEqual(2 * usual);
  });
});

describe('streaming', () => {
  const samples = synthesize(300_000, 4);
  const options = { effort: 'fast', key: 1234n };

  test('the bytes do not depend on the chunks, or on where and in what order the pieces are encoded', async () => {
    const expected = await encodeHca(audio(samples, 4), options);
    const source = createPcmSource({ ...audio(samples, 4), sampleCount: 300_000 }, function* (start, end) {
      for (let at = start; at < end; at += 777) yield samples.subarray(4 * at, 4 * Math.min(end, at + 777));
    });
    for (const piecesInFlight of [1, 2]) {
      let [sent, inFlight, most] = [0, 0, 0];
      const offload = async (work) => {
        most = Math.max(most, ++inFlight);
        await new Promise((resolve) => setTimeout(resolve, sent++ % 2 ? 0 : 50));
        inFlight--;
        return runOffloadedWork({ ...work, samples: work.samples.slice(), bytes: work.bytes.slice() });
      };
      expectSameBytes(await encodeHca(source, { ...options, offload, piecesInFlight }), expected);
      expect([sent, most]).toEqual([3, piecesInFlight]);
    }
  });

  test('a short sound is not offloaded, and a failed piece fails the whole', async () => {
    const offload = () => Promise.reject(new Error('the worker died'));
    await encodeHca(audio(samples.subarray(0, 40_000), 4), { ...options, offload });
    await expect(encodeHca(audio(samples, 4), { ...options, offload })).rejects.toThrow('the worker died');
  });

  test('it reports progress, and can be cancelled', async () => {
    const fractions = [];
    await encodeHca(audio(samples, 4), { ...options, onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions).toEqual([0, 128 / 294, 256 / 294, 1]);
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0 && controller.abort(new Error('enough'));
    await expect(
      collectBytes((sink) => writeHca(audio(samples, 4), sink, { ...options, onProgress, signal: controller.signal })),
    ).rejects.toThrow('enough');
  });
});

describeWithPrograms(['ffmpeg'], 'FFmpeg', () => {
  test.each([{ channels: 1, version: '1.3' }, { channels: 2, quality: 'highest' }, { channels: 6 }])(
    'decodes %j to our samples',
    async ({ channels, ...options }) => {
      const file = await encodeHca(audio(synthesize(9000, channels), channels), options);
      const { samples } = await decodeHca(file);
      // FFmpeg keeps the delay, and some releases of it invert the signal.
      const theirs = decodeWithFfmpeg(file, '-f', 'hca').subarray(128 * channels, 128 * channels + samples.length);
      const sign = Math.sign(theirs.reduce((sum, sample, at) => sum + sample * samples[at], 0));
      expectSameSamples(
        samples,
        theirs.map((sample) => sign * sample),
        1,
      );
    },
  );
});
