import { expect, test } from '@jest/globals';
import { decodeAdx, encryptAdx, openAdx, readAdxHeader } from '@crikit/adx';
import { encodeAdx } from '@crikit/adx-encoder';
import { checkAdx } from '@crikit/adx/internal';
import { collectBytes, toSource } from '@crikit/core';
import { patched, seededRandom, snrDb, synthesize, unclampedOvershoot, warningsOf } from '@crikit/testing';
import fc from 'fast-check';
import { encodeFrames } from '../src/search/frame-encoder.js';
import { encodeFramesPlainly } from '../src/search/plain-encoder.js';

const EFFORTS = ['fast', 'normal', 'best'];
const audio = (samples, channels = 1, loop = null) => ({ channels, sampleRate: 44100, samples, loop });
const rulesOf = async (file, severity) =>
  (await checkAdx(toSource(file))).filter((breach) => breach.severity === severity).map(({ rule }) => rule);
/** Music as a loud master has it: driven into the rails. */
const driven = (length, channels, gain, seed = 1) =>
  Int16Array.from(synthesize(length, channels, seed), (sample) => Math.max(-32768, Math.min(32767, sample * gain)));

test("whatever is asked for, the file has no certain break, and each of the player's warnings was given", async () => {
  const requests = fc.record({
    length: fc.integer({ min: 2, max: 3000 }),
    channels: fc.integer({ min: 1, max: 8 }),
    sampleRate: fc.constantFrom(8000, 22050, 44100, 48000, 96000),
    loop: fc.option(fc.tuple(fc.nat(), fc.nat())),
    gain: fc.constantFrom(1, 9),
    options: fc.record({
      effort: fc.constant('fast'),
      version: fc.constantFrom(3, 4, 5),
      encoding: fc.constantFrom(3, 3, 2, 4),
      cutoff: fc.oneof(fc.constant(500), fc.nat(32767)),
      sfa: fc.boolean(),
    }),
  });
  await fc.assert(
    fc.asyncProperty(requests, async ({ length, channels, sampleRate, loop, gain, options }) => {
      const start = loop && loop[0] % (length - 1);
      const range = loop && { start, end: start + 1 + (loop[1] % (length - start)) };
      const input = { ...audio(driven(length, channels, gain), channels, range), sampleRate };
      const [file, warnings] = await warningsOf((report) => encodeAdx(input, { ...options, ...report }));
      expect(await rulesOf(file, 'error')).toEqual([]);
      // Whether a seam is smooth is up to the audio.
      const breaches = (await checkAdx(toSource(file))).filter(
        ({ rule, severity }) => severity === 'warning' && rule !== 'ADX 13',
      );
      for (const { fault } of breaches) expect(warnings.join()).toContain(fault);
      const header = await readAdxHeader(file);
      expect((header.loop?.startByte ?? 0) % 0x800).toBe(0);
      if (header.loop) expect(header.loop.end - header.loop.start).toBe(range.end - range.start);
      if (options.sfa) expect(header.audioOffset).toBe(0x120);
    }),
    { seed: 21, numRuns: 300 },
  );
});

test("an original's faults are not copied, and what its game evidently accepts gets no warning", async () => {
  const like = await readAdxHeader(await encodeAdx(audio(synthesize(99, 4), 4)));
  for (const odd of [{ audioOffset: 5000 }, { version: 5, audioOffset: 0x1c }]) {
    const [file, warnings] = await warningsOf((options) =>
      encodeAdx(audio(synthesize(99, 4), 4), { ...options, like: { ...like, ...odd } }),
    );
    expect([await rulesOf(file, 'error'), warnings]).toEqual([[], []]);
  }
});

test.each(EFFORTS)('at effort %s, version 3 never leans on clamping, and loses little for it', async (effort) => {
  const random = seededRandom(3);
  const square = Int16Array.from({ length: 8000 }, (_, at) => ((at / 37) & 1 ? 32767 : -32768));
  const noise = Int16Array.from({ length: 8000 }, () => (random() < 0.5 ? 32767 : -32768));
  const loud = driven(20_000, 1, 2.5);
  for (const samples of [loud, driven(20_000, 1, 30), square, noise]) {
    const [older, newer] = await Promise.all([3, 4].map((version) => encodeAdx(audio(samples), { version, effort })));
    expect([unclampedOvershoot(older), await rulesOf(older, 'warning')]).toEqual([0, []]);
    const [own, free] = await Promise.all(
      [older, newer].map(async (file) => snrDb(samples, (await decodeAdx(file)).samples)),
    );
    // Where most samples lie on the rails, clamping gives them for nothing.
    expect(own).toBeGreaterThan(samples === loud ? free - 3 : samples === noise ? 3 : 15);
  }
});

test.each(EFFORTS)('at effort %s, the kernel equals its twin on version 3 that clips', (effort) => {
  for (const encoding of [2, 3, 4]) {
    const codec = {
      version: 3,
      encoding,
      channels: 2,
      sampleRate: 44100,
      cutoff: 500,
      blockBytes: 18,
      bitsPerSample: 4,
      maxScale: 4096,
    };
    const [kernel, twin] = [encodeFrames, encodeFramesPlainly].map((run) => {
      const [bytes, histories] = [new Uint8Array(12 * 36), new Int16Array(4)];
      run(codec, effort, driven(12 * 32, 2, 12), histories, bytes);
      return [...bytes, ...histories];
    });
    expect(kernel).toEqual(twin);
  }
});

test.each([null, { start: 1000, end: 4000 }])('encrypting version 3 with the loop %j gives version 4', async (loop) => {
  const plain = await encodeAdx(audio(synthesize(5000, 2), 2, loop), { version: 3 });
  const file = await collectBytes((sink) => encryptAdx(plain, sink, { key: 'cricket' }));
  const decoded = await decodeAdx(file, { key: 'cricket' });
  expect([(await readAdxHeader(file)).version, decoded.loop]).toEqual([4, (await openAdx(plain)).loop]);
  expect([await rulesOf(file, 'error'), await rulesOf(file, 'warning')]).toEqual([[], loop ? ['ADX 11'] : []]);
  expect(snrDb((await decodeAdx(plain)).samples, decoded.samples)).toBeGreaterThan(35);
});

test('the loop goes by the count, whatever the enabled word says', async () => {
  const file = await encodeAdx(audio(synthesize(1000), 1, { start: 64, end: 900 }));
  expect((await openAdx(patched(file, 0x24, [0, 0, 0, 0]))).loop).toEqual({ start: 64, end: 900 });
});
