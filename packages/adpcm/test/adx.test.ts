import { describe, expect, test } from '@jest/globals';
import { adxPredictors, decodeAdxFrames } from '@crikit/adpcm';
import { seededRandom } from '@crikit/testing';
import fc from 'fast-check';
import { decodeFramesPlainly } from '../src/adx/plain-decoder.js';

const usual = {
  encoding: 3,
  version: 4,
  channels: 1,
  sampleRate: 44100,
  cutoff: 500,
  blockBytes: 18,
  bitsPerSample: 4,
};

function decode(codec, bytes, length, history = [0, 0]) {
  const samples = new Int16Array(length);
  decodeAdxFrames({ ...usual, ...codec }, Uint8Array.from(bytes), Int16Array.from(history), samples);
  return [...samples];
}

test('the predictor at 44.1 kHz is the one that players use', () => {
  expect(adxPredictors(usual)).toEqual([[7334, -3283]]);
});

describe('values worked out by hand', () => {
  test('version 4 rounds the sum and version 3 each product', () => {
    // 7334 * 100 - 3283 * 99 = 408,383, which is 99.7 times 4,096. Apart they are 179.05 and -79.35.
    expect(decode({ blockBytes: 3 }, [0, 9, 0x10], 2, [100, 99])[0]).toBe(99 + 10);
    expect(decode({ blockBytes: 3, version: 3 }, [0, 9, 0x10], 2, [100, 99])[0]).toBe(179 - 80 + 10);
    expect(decode({ blockBytes: 3 }, [0, 0, 0], 2, [1, 1])[0]).toBe(0);
    expect(decode({ blockBytes: 3, version: 3 }, [0, 0, 0], 2, [2, 1])[0]).toBe(2);
    expect(decode({ blockBytes: 3, version: 3 }, [0, 0, 0], 2, [1, -1])[0]).toBe(1);
    expect(decode({ blockBytes: 3 }, [0, 0, 0], 2, [1, -1])[0]).toBe(2);
  });

  test('encoding 2 picks a predictor, and encoding 4 a power of two', () => {
    expect(decode({ encoding: 2, blockBytes: 3 }, [0x20, 3, 0x7f], 2, [160, 0])).toEqual([150 + 28, 166 - 4]);
    expect(decode({ encoding: 4, blockBytes: 3 }, [0, 2, 0x80], 2)[0]).toBe(-8192);
  });

  test.each([
    [2, [0b01_10_11_00], [1, -2, -1, 0]],
    [3, [0b011_100_11], [3, -4]],
    [12, [0x7f, 0xf8, 0x00], [2047, -2048]],
    [16, [0x80, 0x00, 0x00, 0x05], [-32768, 5]],
  ])('codes of %i bits', (bitsPerSample, codes, expected) => {
    expect(
      decode({ encoding: 2, bitsPerSample, blockBytes: 2 + codes.length }, [0, 0, ...codes], expected.length),
    ).toEqual(expected);
  });
});

test('the kernel equals its twin, on music-like, clipping and silent blocks', () => {
  const cases = fc.record({
    version: fc.constantFrom(3, 4),
    channels: fc.constantFrom(1, 2),
    cutoff: fc.constantFrom(0, 500, 9000),
    frames: fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 250, max: 700 })),
    largestWord: fc.constantFrom(0, 40, 0x7fff),
    silence: fc.constantFrom(0, 0.5, 0.999),
    seed: fc.nat(),
  });
  fc.assert(
    fc.property(cases, ({ frames, largestWord, silence, seed, ...rest }) => {
      const random = seededRandom(seed);
      const bytes = new Uint8Array(frames * rest.channels * 18);
      for (let at = 0; at < bytes.length; at += 18) {
        const word = Math.round(random() * largestWord);
        if (at === 0 || random() >= silence)
          bytes.set([word >> 8, word, ...Array.from({ length: 16 }, () => random() * 256)], at);
      }
      const history = Int16Array.from({ length: 2 * rest.channels }, () => random() * 65536);
      const [kernel, twin] = [decodeAdxFrames, decodeFramesPlainly].map((run) => {
        const [samples, after] = [new Int16Array(frames * rest.channels * 32), history.slice()];
        run({ ...usual, ...rest }, bytes, after, samples);
        return Buffer.concat([new Uint8Array(samples.buffer), new Uint8Array(after.buffer)]);
      });
      expect(kernel.equals(twin)).toBe(true);
    }),
    { seed: 3, numRuns: 150 },
  );
});
