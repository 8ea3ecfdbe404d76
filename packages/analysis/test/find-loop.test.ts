import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { findLoop } from '@crikit/analysis';
import { createPcmSource, type PcmSource, toPcmSource, unrollLoop } from '@crikit/core';
import {
  corpusBytes,
  decodeWithFfmpeg,
  describeWithCorpus,
  describeWithPrograms,
  ffmpeg,
  seededRandom,
  temporaryFolder,
} from '@crikit/testing';
import { decodeWav, encodeWav } from '@crikit/wav';

// Inside jest, each look-up of a global is slow.
const { exp, floor, min, round, sin, PI } = Math;
const RATE = 22050;

/** Plucked notes and a drum, of which no two seeds have the same. */
function music(length: number, seed: number, gain = 1): Int16Array {
  const random = seededRandom(seed);
  const samples = new Int16Array(length);
  for (let start = 0; start < length; start += 1500 + floor(random() * 3000)) {
    const [turn, drum] = [(2 * PI * 150 * 2 ** (random() * 3)) / RATE, random() < 0.4 ? 4000 : 0];
    for (let at = 0; at < min(12_000, length - start); at++) {
      const note = 5000 * exp(-at / 3000) * (sin(at * turn) + sin(3 * at * turn) / 3);
      samples[start + at] += gain * (note + drum * exp(-at / 300) * (random() - 0.5));
    }
  }
  return samples;
}

function joined(...parts: Int16Array[]): Int16Array {
  const whole = new Int16Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

const mixed = (first: Int16Array, second: Int16Array) => first.map((sample, at) => sample + second[at]);
const mono = (samples: Int16Array, sampleRate = RATE) => toPcmSource({ channels: 1, sampleRate, samples });
const silence = (length: number) => new Int16Array(length);

function rip(intro: Int16Array, loop: Int16Array, passes = 2, fade = 30_000): Int16Array {
  const length = intro.length + round(passes * loop.length) + fade;
  return new Int16Array(length).map((_zero, at) => {
    const sample = at < intro.length ? intro[at] : loop[(at - intro.length) % loop.length];
    return round(sample * min(1, (length - at) / fade));
  });
}

const INTRO = music(30_011, 1);
const LOOP = music(90_001, 2);
const BAR = 25_003;
const bars = (pattern: string) => joined(...[...pattern].map((name) => music(BAR, name.charCodeAt(0))));

/** Expects the exact length, and a start that is at most `slack` samples late. */
async function expectLoop(pcm: PcmSource, start: number, length: number, slack: number): Promise<number> {
  const { loop, seamDb } = await findLoop(pcm);
  expect(loop.end - loop.start).toBe(length);
  expect(loop.start - start).toBeGreaterThanOrEqual(0);
  expect(loop.start - start).toBeLessThanOrEqual(slack);
  return seamDb;
}

describe('a lossless rip', () => {
  test.each([1.5, 2, 3, 7])('of %f passes and a fade gives the very samples', async (passes) => {
    expect(await findLoop(mono(rip(INTRO, LOOP, passes)))).toEqual({
      loop: { start: INTRO.length, end: INTRO.length + LOOP.length },
      seamDb: 96,
      passes: expect.closeTo(passes + 0.3, 0),
    });
  });

  test.each([
    ['no intro', () => rip(silence(0), LOOP), 0, LOOP.length],
    ['no fade', () => rip(INTRO, LOOP, 2, 0), INTRO.length, LOOP.length],
    ['silence around it', () => joined(silence(50_000), rip(silence(0), LOOP), silence(200_000)), 50_000, LOOP.length],
    ['a closing phrase', () => joined(rip(INTRO, LOOP, 2, 0), music(20_000, 9)), INTRO.length, LOOP.length],
    ['a loop of under a second', () => rip(INTRO, music(17_001, 3), 2, 9000), INTRO.length, 17_001],
    ['a fade that outlasts the loop', () => rip(INTRO, music(17_001, 3), 2, 100_000), INTRO.length, 17_001],
    [
      'a rest in the loop',
      () => rip(INTRO, joined(LOOP, silence(80_000), bars('A'))),
      INTRO.length,
      LOOP.length + 80_000 + BAR,
    ],
  ])('with %s', (_name, samples, start, length) => expectLoop(mono(samples()), start, length, 0));

  test('that plays once and then fades for ten seconds', () =>
    expectLoop(mono(rip(INTRO, music(400_000, 8), 1, 10 * RATE)), INTRO.length, 400_000, 500));

  test.each([
    ['AAAB', 2],
    ['ABAC', 2],
    ['BAAA', 1.5],
    ['AAAABAAA', 1.5],
    ['ABABABAC', 3],
  ])('of the bars %s, played %f times, gives all the bars', (pattern, passes) =>
    expectLoop(mono(rip(INTRO, bars(pattern), passes)), INTRO.length, pattern.length * BAR, 0),
  );

  test.each([
    ['a voice 30 dB down', () => music(2 * BAR, 5, 0.03)],
    ['one short note', () => joined(silence(BAR), music(3000, 5, 0.3), silence(BAR - 3000))],
  ])('whose halves differ by %s gives both halves', (_name, change) =>
    expectLoop(mono(rip(INTRO, joined(bars('AB'), mixed(bars('AB'), change())))), INTRO.length, 4 * BAR, 0),
  );

  test("starts once the intro's echo has died away", async () => {
    const samples = rip(INTRO, LOOP);
    const echoed = samples.map(
      (sample, at) => sample / 2 + (samples[at - 4000] ?? 0) / 4 + (samples[at - 11_000] ?? 0) / 20,
    );
    expect(await expectLoop(mono(echoed), INTRO.length + 10_900, LOOP.length, 200)).toBeGreaterThan(50);
  });

  test('starts after a fade-in', () => {
    const samples = rip(silence(0), LOOP).map((sample, at) => sample * min(1, at / 20_000));
    return expectLoop(mono(samples), 19_800, LOOP.length, 700);
  });

  test('whose channels are in opposite phase', () => {
    const one = rip(INTRO, LOOP);
    const samples = new Int16Array(2 * one.length).map((_zero, at) => (at & 1 ? -1 : 1) * one[at >> 1]);
    return expectLoop(toPcmSource({ channels: 2, sampleRate: RATE, samples }), INTRO.length, LOOP.length, 0);
  });

  test('that is too long to keep at its full rate is still exact', async () => {
    const samples = joined(INTRO, music(1_000_001, 4));
    const loop = { start: INTRO.length, end: samples.length };
    const long = unrollLoop(toPcmSource({ channels: 1, sampleRate: RATE, samples, loop }), {
      loops: 17,
      fadeSeconds: 3,
    });
    await expectLoop(long, INTRO.length, 1_000_001, 0);
  });
});

describe('no loop is offered for', () => {
  const random = seededRandom(1);
  test.each([
    ['nothing', () => silence(0), 'silent'],
    ['silence', () => silence(100_000), 'silent'],
    ['a click', () => Int16Array.of(9000, -9000, 9000), 'does not repeat'],
    ['noise', () => silence(300_000).map(() => (random() - 0.5) * 9000), 'does not repeat'],
    ['music that plays once', () => music(400_000, 6), 'does not repeat'],
    ['a phrase that comes twice in a piece', () => bars('ABBCDEFG'), 'does not repeat'],
    ['a piece that ends on a phrase twice', () => bars('ABCDEFGHH'), 'does not repeat'],
    [
      'a tune that changes over a figure that repeats',
      () => mixed(bars('AAAAAAAA'), music(8 * BAR, 7, 0.5)),
      'does not repeat',
    ],
    ['echoes that die away', () => bars('AAAA').map((sample, at) => sample / 2 ** floor(at / BAR)), 'does not repeat'],
  ])('%s', async (_name, samples, reason) => {
    await expect(findLoop(mono(samples()))).rejects.toMatchObject({
      code: 'argument',
      reason: expect.stringContaining(reason),
    });
  });

  test('hours of sound, which are not even read', async () => {
    const hours = createPcmSource({ channels: 2, sampleRate: 48000, sampleCount: 48000 * 7200, loop: null }, () => []);
    await expect(findLoop(hours)).rejects.toMatchObject({ code: 'limit' });
  });
});

test('it reports progress and can be cancelled', async () => {
  const pcm = mono(rip(INTRO, LOOP));
  const steps: number[] = [];
  await findLoop(pcm, { onProgress: (done) => steps.push(done) });
  expect(steps).toEqual([...steps.slice(0, -1).sort((a, b) => a - b), 1]);
  const control = new AbortController();
  await expect(
    findLoop(pcm, { signal: control.signal, onProgress: (done) => done > 0.7 && control.abort('stop') }),
  ).rejects.toBe('stop');
});

describeWithPrograms(['ffmpeg'], 'after FFmpeg', () => {
  async function through(
    pcm: PcmSource,
    extension: string,
    flags: string,
    sampleRate = pcm.sampleRate,
  ): Promise<PcmSource> {
    const [input, output] = ['in.wav', `out.${extension}`].map((name) => join(temporaryFolder(), name));
    writeFileSync(input, await encodeWav(pcm));
    ffmpeg('-i', input, '-ar', `${sampleRate}`, ...flags.split(' '), output);
    return toPcmSource({ channels: pcm.channels, sampleRate, samples: decodeWithFfmpeg(readFileSync(output)) });
  }

  test.each([
    ['mp3', '-b:a 32k', RATE],
    ['mp3', '-q:a 2', RATE],
    ['ogg', '-q:a 1', RATE],
    ['opus', '-b:a 64k', 48000],
  ])('%s at %s keeps the exact length', async (extension, flags, sampleRate) => {
    const pcm = await through(mono(rip(INTRO, bars('AABA')), sampleRate), extension, flags);
    const seamDb = await expectLoop(pcm, INTRO.length, 4 * BAR, sampleRate / 2);
    expect([seamDb > 10, seamDb < 60]).toEqual([true, true]);
  });

  test('a loop whose double fills whole MP3 frames is not doubled', async () => {
    const length = 576 * 100.5;
    await expectLoop(
      await through(mono(rip(INTRO, music(length, 3), 4)), 'mp3', '-q:a 5'),
      INTRO.length,
      length,
      RATE / 2,
    );
  });

  test('a loop that resampling leaves between two samples is not doubled', async () => {
    const { loop } = await findLoop(await through(mono(rip(INTRO, LOOP, 4)), 'wav', '-c:a pcm_s16le', 1.5 * RATE));
    expect([135_001, 135_002]).toContain(loop.end - loop.start);
  });

  describeWithCorpus('real music', () => {
    const read = async (name: string) => decodeWav(corpusBytes(`pcm/${name}.wav`));

    test.each(['music_a', 'music_b', 'music_c', 'music_d'])('%s is found as the loop of an MP3', async (name) => {
      const { samples, ...facts } = await read(name);
      const intro = (await read('music_c')).samples.slice(0, 100_002).reverse();
      const loop = { start: 50_001, end: 50_001 + facts.sampleCount };
      const played = unrollLoop(toPcmSource({ ...facts, samples: joined(intro, samples), loop }), {
        loops: 2,
        fadeSeconds: 3,
      });
      await expectLoop(await through(played, 'mp3', '-b:a 128k'), loop.start, facts.sampleCount, 44100);
    });

    test.each(['music_a', 'music_b', 'music_c', 'music_d', 'speech_cc0'])('%s by itself has none', async (name) => {
      await expect(findLoop(toPcmSource(await read(name)))).rejects.toThrow('no loop was found');
    });
  });
});
