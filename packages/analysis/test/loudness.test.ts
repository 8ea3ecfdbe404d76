import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { measureLoudness } from '@crikit/analysis';
import { createPcmSource, toPcmSource } from '@crikit/core';
import { corpusBytes, corpusPath, describeWithCorpus, describeWithPrograms, synthesize } from '@crikit/testing';
import { decodeWav } from '@crikit/wav';
import { kWeighting } from '../src/loudness/k-weighting.js';
import { COEFFICIENTS_AT, loadPlainly } from '../src/loudness/plain-weighting.js';
import { loadWeighting } from '../src/loudness/weighting.js';

const { round, sin, PI } = Math;
const measure = (samples: Int16Array, channels = 1, sampleRate = 48000, speakers = undefined) =>
  measureLoudness(toPcmSource({ channels, sampleRate, samples, speakers }));

/** Stretches of a 997 Hz tone at 48,000 Hz, the same on each channel. */
function tone(channels: number, ...parts: [seconds: number, decibels: number][]): Int16Array {
  const levels = parts.flatMap(([seconds, decibels]) =>
    Array<number>(round(seconds * 100)).fill(32767 * 10 ** (decibels / 20)),
  );
  return new Int16Array(levels.length * 480 * channels).map((_zero, index) => {
    const at = (index / channels) | 0;
    return round(levels[(at / 480) | 0] * sin((2 * PI * 997 * at) / 48000));
  });
}

test("the filter has the standard's coefficients at 48,000 Hz", () => {
  const standard = [
    1.53512485958697, -2.69169618940638, 1.19839281085285, -1.69065929318241, 0.73248077421585, -1.99004745483398,
    0.99007225036621,
  ];
  const [gain, b1, b2, ...feedback] = kWeighting(48000);
  expect([...[1, b1, b2].map((value) => value * gain ** 0.5), ...feedback]).toEqual(
    standard.map((value) => expect.closeTo(value, 10)),
  );
});

test.each([3, 0.4, 0.39, 0.05])('a full-scale tone of %f s reads -3.01 LUFS', async (seconds) => {
  expect(await measure(tone(1, [seconds, 0]))).toEqual({
    loudness: expect.closeTo(-3.01, 1),
    peak: expect.closeTo(1, 3),
  });
});

test('quiet stretches are gated out', async () => {
  const { loudness } = await measure(tone(2, [2, -72], [2, -36], [30, -23], [2, -36], [2, -72]), 2);
  expect(loudness).toBeCloseTo(-23, 1);
});

test('a short sound is not gated', async () => {
  expect((await measure(tone(1, [0.03, -10], [0.27, -200]))).loudness).toBeCloseTo(-23.01, 1);
});

test.each([0, 100, 48000])('%i samples of silence have no loudness', async (length) => {
  expect(await measure(new Int16Array(length))).toEqual({ loudness: null, peak: 0 });
});

test('the bass channel counts for the peak alone', async () => {
  const samples = tone(2, [1, -20]).map((sample, at) => (at % 2 ? sample : 0));
  expect(await measure(samples, 2, 48000, ['FC', 'LFE'])).toEqual({ loudness: null, peak: expect.closeTo(0.1, 3) });
});

test('the peak is found wherever it lies', async () => {
  for (let at = 0; at < 21; at++) expect((await measure(new Int16Array(21).fill(-32768, at, at + 1))).peak).toBe(1);
});

test.each([1, 50, 3000])('a rate of %i Hz keeps the filter stable', async (sampleRate) => {
  expect((await measure(synthesize(20_000), 1, sampleRate)).loudness).toBeLessThan(0);
});

test('the kernel equals its plain twin', () => {
  const samples = synthesize(5001, 3);
  const [kernel, plain] = [loadWeighting, loadPlainly].map((load) => {
    const weighting = load(samples, 3);
    weighting.registers.fill(0).set(kWeighting(44100), COEFFICIENTS_AT);
    weighting.run(1, 3002, 2000);
    weighting.run(6001, 9002, 2001);
    return weighting;
  });
  expect(kernel.registers.buffer.byteLength).toBeGreaterThan(samples.byteLength);
  expect([kernel.peak, ...kernel.registers]).toEqual([plain.peak, ...plain.registers]);
});

test('the result depends neither on the size of the chunks nor on other measurements', async () => {
  const samples = synthesize(300_000, 2);
  const trickle = createPcmSource({ channels: 2, sampleRate: 22050, sampleCount: 300_000, loop: null }, function* () {
    for (let at = 0; at < samples.length; at += 1234) yield samples.subarray(at, at + 1234);
  });
  const [together] = await Promise.all([measureLoudness(trickle), measure(tone(1, [20, 0]))]);
  expect(together).toEqual(await measure(samples, 2, 22050));
});

test('it can be cancelled', async () => {
  const pcm = toPcmSource({ channels: 1, sampleRate: 8000, samples: synthesize(9000) });
  await expect(measureLoudness(pcm, { signal: AbortSignal.abort('stop') })).rejects.toBe('stop');
});

describeWithPrograms(['ffmpeg'], 'beside FFmpeg', () => {
  function ffmpegLoudness(samples: Int16Array, sampleRate: number, layout: string): number {
    const args = `-v error -f s16le -ar ${sampleRate} -channel_layout ${layout} -i - -af ebur128=metadata=1,ametadata=print:lavfi.r128.I:file=- -f null -`;
    const { stdout } = spawnSync('ffmpeg', args.split(' '), { input: samples, encoding: 'utf8' });
    return Number(stdout.trim().split('=').at(-1));
  }

  test.each([
    [8000, 'mono', 1],
    [11025, 'stereo', 2],
    [44100, 'stereo', 2],
    [192000, 'mono', 1],
    [32000, 'quad', 4],
    [48000, '5.1', 6],
    [22050, '7.1', 8],
  ])('%i Hz in %s', async (sampleRate, layout, channels) => {
    const swell = (at: number) => sin(at / channels / sampleRate) ** 4 / (1 + (at % channels));
    const samples = synthesize(7 * sampleRate, channels).map((sample, at) => sample * swell(at));
    const { loudness } = await measure(samples, channels, sampleRate);
    expect(loudness).toBeCloseTo(ffmpegLoudness(samples, sampleRate, layout), 1);
  });

  describeWithCorpus('real music and speech', () => {
    test('are within 0.05 LU', async () => {
      const names = readdirSync(corpusPath('pcm'));
      expect(names.length).toBeGreaterThan(4);
      for (const name of names) {
        const { samples, channels, sampleRate } = await decodeWav(corpusBytes(`pcm/${name}`));
        const expected = ffmpegLoudness(samples, sampleRate, channels === 1 ? 'mono' : 'stereo');
        expect((await measure(samples, channels, sampleRate)).loudness).toBeCloseTo(expected, 1);
      }
    });
  });
});
