import { expect, test } from '@jest/globals';
import { collectBytes, readSamples } from '@crikit/core';
import { decodeHca, encryptHca, openHca } from '@crikit/hca';
import { decodeHcaPiece } from '@crikit/hca/internal';
import { expectSameSamples, patched, syntheticHca, warningsOf } from '@crikit/testing';

/** Helpers that answer late and out of order. */
function helpersFor(capacity) {
  const helpers = {
    capacity,
    calls: 0,
    async decode(piece) {
      await new Promise((resolve) => setTimeout(resolve, ++helpers.calls % 2 === 1 ? 30 : 0));
      return decodeHcaPiece(piece);
    },
  };
  return helpers;
}

// Eight channels make a piece of 64 frames.
const FRAME_BYTES = 4096;
const file = syntheticHca({ channels: 8, frameBytes: FRAME_BYTES, frameCount: 400 });
const damaged = (bytes, frames) =>
  frames.map((frame) => 96 + frame * FRAME_BYTES + 50).reduce((all, at) => patched(all, at, [all[at] ^ 1]), bytes);

test.each([0, 1, 4])('helpers that take %i pieces at once change no sample and no warning', async (capacity) => {
  const input = damaged(file, [0, 62, 63, 64, 126, 300]).subarray(0, -FRAME_BYTES - 7);
  const hcaHelpers = helpersFor(capacity);
  const [alone, expected] = await warningsOf((options) => decodeHca(input, options));
  const [helped, warnings] = await warningsOf((options) => decodeHca(input, { ...options, hcaHelpers }));
  expect(hcaHelpers.calls > 0).toBe(capacity > 0);
  expect(expected).toHaveLength(7);
  expect(warnings).toEqual(expected);
  expectSameSamples(helped.samples, alone.samples);
});

test('a range of an encrypted file is the same with helpers', async () => {
  const locked = await collectBytes((sink) => encryptHca(file, sink, { key: '99' }));
  const [alone, helped] = [await openHca(file), await openHca(locked, { key: '99', hcaHelpers: helpersFor(2) })];
  for (const [start, end] of [
    [0, 1],
    [896, 66_000],
    [200_001, alone.sampleCount],
  ])
    expectSameSamples(await readSamples(helped, start, end), await readSamples(alone, start, end));
});

test('a file with noise, which runs from frame to frame, is not shared out', async () => {
  const noisy = syntheticHca({ version: 0x0300, minResolution: 0, frameCount: 300 });
  const hcaHelpers = helpersFor(2);
  expectSameSamples((await decodeHca(noisy, { hcaHelpers })).samples, (await decodeHca(noisy)).samples);
  expect(hcaHelpers.calls).toBe(0);
});

test("a helper's failure is the decoding's", async () => {
  const hcaHelpers = { capacity: 2, decode: () => Promise.reject(new Error('a worker died')) };
  await expect(decodeHca(file, { hcaHelpers })).rejects.toThrow('a worker died');
});
