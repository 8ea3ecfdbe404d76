import { describe, expect, test } from '@jest/globals';
import { decodeAdx, openAdx, readAdxHeader } from '@crikit/adx';
import { encodeAdx } from '@crikit/adx-encoder';
import { openAdxChain } from '@crikit/adx/internal';
import { readSamples, toSource } from '@crikit/core';
import { bytesOf, expectSameSamples, patched, synthesize, warningsOf } from '@crikit/testing';
import fc from 'fast-check';

const make = (length, channels = 1, { loop, ...options } = {}) =>
  encodeAdx(
    { channels, sampleRate: 44100, samples: synthesize(length, channels), loop },
    { effort: 'fast', ...options },
  );

test('decoding after a seek equals decoding from the start', async () => {
  for (const [channels, options] of [
    [1, { version: 3 }],
    [2, { key: 'cricket' }],
    [3, {}],
  ]) {
    const bytes = await make(300_000, channels, options);
    const { samples } = await decodeAdx(bytes, options);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(fc.nat(300_000), fc.nat(5000)), { maxLength: 3 }), async (seeks) => {
        const audio = await openAdx(bytes, options);
        for (const [start, length] of seeks) {
          expectSameSamples(
            await readSamples(audio, start, start + length),
            samples.subarray(start * channels, (start + length) * channels),
          );
        }
      }),
      { seed: 7, numRuns: 15 },
    );
  }
});

test('the second pass of a loop equals the first', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.nat(3000),
      fc.integer({ min: 1, max: 3000 }),
      fc.constantFrom(1, 2, 6),
      async (start, length, channels) => {
        const bytes = await make(6000, channels, { loop: { start, end: start + length } });
        const { loop, sampleCount } = await openAdx(bytes);
        const played = await decodeAdx(bytes, { loops: 2 });
        const pass = (at) =>
          played.samples.subarray((loop.start + at * length) * channels, (loop.end + at * length) * channels);
        expect(played.sampleCount).toBe(sampleCount + length);
        expectSameSamples(pass(1), pass(0));
      },
    ),
    { seed: 8, numRuns: 25 },
  );
});

describe('headers', () => {
  test.each([
    [4, [7], 'encoding is 7, which the format does not allow (at offset 0x4)'],
    [5, [2], 'len_block is 2, but must be at least 3 (at offset 0x5)'],
    [6, [17], 'bits_per_sample is 17, but must be at most 16 (at offset 0x6)'],
    [7, [0], 'num_channels is 0, but must be at least 1 (at offset 0x7)'],
    [8, [0, 0, 0, 0], 'sample_rate is 0, but must be at least 1 (at offset 0x8)'],
    [0x12, [9], 'version is 9, but must be at most 5 (at offset 0x12)'],
    [0x13, [1], 'cipher is 1, which the format does not allow (at offset 0x13)'],
    [0x22, [0x58], 'copyright is the bytes 586329435249, but must be the bytes 286329435249 (at offset 0x22)'],
  ])('a bad field at %i is named with its value and offset', async (offset, bytes, message) => {
    await expect(openAdx(patched(await make(100), offset, bytes))).rejects.toMatchObject({
      code: 'malformed',
      message: `ADX: ${message}`,
    });
  });

  test.each([
    ['a count of 0', 0x22, [0, 0]],
    ['an end past the audio', 0x30, [0, 9, 0, 0]],
    ['a start after the end', 0x28, [0, 0, 9, 0]],
    ['text', 0x20, [...Buffer.from('made by some other tool.')]],
    ['an AINF chunk', 0x24, [...Buffer.from('AINF'), 0, 0, 0, 24]],
  ])('a loop block with %s is no loop', async (_name, offset, bytes) => {
    const file = await make(1000, 1, { loop: { start: 64, end: 900 } });
    expect((await openAdx(file)).loop).toEqual({ start: 64, end: 900 });
    expect((await openAdx(patched(file, offset, bytes))).loop).toBeNull();
  });

  test('the loop block follows the history of six channels', async () => {
    const file = Buffer.from(await make(1000, 6, { loop: { start: 32, end: 900 } }));
    expect([file.readUInt32BE(0x38), file.readUInt32BE(0x40)]).toEqual([32, 900]);
    expect((await readAdxHeader(file)).loop).toMatchObject({ start: 32, end: 900 });
  });
});

describe('damage', () => {
  test('a cut-off file decodes as far as it goes', async () => {
    const file = await make(3200, 2);
    const [{ samples }, warnings] = await warningsOf((options) =>
      decodeAdx(file.subarray(0, 0x28 + 36 * 40 + 7), options),
    );
    expectSameSamples(samples, (await decodeAdx(file)).samples.subarray(0, 40 * 64));
    expect(warnings).toEqual([expect.stringContaining('cut short after 1280 of the 3200 samples')]);
  });

  test('a header that claims four billion samples is not believed', async () => {
    const [audio, warnings] = await warningsOf(async (options) =>
      decodeAdx(patched(await make(320), 12, [255, 255, 255, 255]), options),
    );
    expect(audio.sampleCount).toBe(320);
    expect(warnings).toHaveLength(1);
  });

  test('a count of 0, as a pipe leaves it, stands for all the frames', async () => {
    const file = await make(1024, 2);
    for (const piped of [patched(file, 12, [0, 0, 0, 0]), patched(file, 12, [0, 0, 0, 0]).subarray(0, -18)])
      expectSameSamples((await decodeAdx(piped)).samples, (await decodeAdx(file)).samples);
  });

  test.each([0, 64])('three samples without a block, after %i others, are silence', async (count) => {
    const whole = await make(64);
    const file = patched(Buffer.concat([whole.subarray(0, 0x28 + (count / 32) * 18), whole.subarray(-18)]), 15, [
      count + 3,
    ]);
    const [{ samples }, warnings] = await warningsOf((options) => decodeAdx(file, options));
    expect([[...samples], warnings]).toEqual([[...(await decodeAdx(whole)).samples.subarray(0, count), 0, 0, 0], []]);
  });

  test('a second sound in the file is told of, and can be taken out', async () => {
    const parts = [await make(1000, 1, { loop: { start: 0, end: 900 } }), await make(500, 2), await make(99)];
    const file = Buffer.concat(parts);
    expect((await warningsOf((options) => openAdx(file, options)))[1]).toEqual([
      expect.stringContaining('another ADX follows'),
    ]);
    const { entries } = await openAdxChain(toSource(file));
    expect(await Promise.all(entries.map(({ source }) => bytesOf(source)))).toEqual(parts);
  });

  test('an end marker ends the audio, wherever it is', async () => {
    const bytes = patched(await make(400_000), 0x28 + 18 * 9000, [0x80, 0x01]);
    expect((await decodeAdx(bytes)).sampleCount).toBe(9000 * 32);
    expect((await openAdx(bytes, { readThrough: true })).sampleCount).toBe(9000 * 32);
  });

  test('one bad block is silenced, and a file full of them is refused', async () => {
    const file = await make(3200);
    const [{ sampleCount }, warnings] = await warningsOf((options) =>
      decodeAdx(patched(file, 0x28 + 18 * 5, [0xff, 0xff]), options),
    );
    expect([sampleCount, ...warnings]).toEqual([3200, expect.stringContaining('scale word 0xFFFF (at offset 0x82)')]);
    await expect(decodeAdx(patched(file, 4, [4]))).rejects.toThrow('which encoding 4 does not allow');
  });

  test.each([
    ['cricket', 'crickets'],
    ['136909719928', '136909719929'],
    ['cricket', undefined],
  ])('under %s, the key %s is an error', async (key, wrong) => {
    const audio = await openAdx(await make(3200, 2, { key }), { key: wrong });
    await expect(readSamples(audio, 0, 1)).rejects.toMatchObject({
      code: 'key',
      message: expect.stringMatching(wrong ? /wrong key/ : /no key was given/),
    });
  });
});
