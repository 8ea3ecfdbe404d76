import { describe, expect, test } from '@jest/globals';
import { decodeIma, decodeWestwoodChunk, encodeIma, encodeWestwoodChunk } from '@crikit/adpcm';
import { snrDb, synthesize } from '@crikit/testing';
import fc from 'fast-check';
import { decodePlainly } from '../src/ima/decoder.js';

describe('IMA', () => {
  test('the two roundings and the two nibble orders, worked out by hand', () => {
    // Step 7 and code 7: 0 + 1 + 3 + 7, or 15 * 7 / 8. Then step 16 and code 9: -(2 + 4).
    expect([...decodeIma(Uint8Array.of(0x97))]).toEqual([11, 5]);
    expect([...decodeIma(Uint8Array.of(0x97), { rounding: 'multiply' })]).toEqual([13, 7]);
    const states = [{ sample: 100, stepIndex: 0 }];
    expect([...decodeIma(Uint8Array.of(0x79), { firstNibble: 'high', states })]).toEqual([111, 105]);
    expect(states).toEqual([{ sample: 105, stepIndex: 7 }]);
  });

  test('a step index over 88 is refused', () => {
    expect(() => decodeIma(new Uint8Array(1), { states: [{ sample: 0, stepIndex: 89 }] })).toThrow(
      'the step index is 89',
    );
  });

  test('the kernel equals its twin', () => {
    const layouts = fc.record({
      states: fc.array(fc.record({ sample: fc.integer({ min: -32768, max: 32767 }), stepIndex: fc.nat(88) }), {
        minLength: 1,
        maxLength: 3,
      }),
      firstNibble: fc.constantFrom('low', 'high'),
      interleave: fc.constantFrom(1, 4, 6),
      rounding: fc.constantFrom('standard', 'multiply'),
    });
    fc.assert(
      fc.property(layouts, fc.uint8Array({ minLength: 144, maxLength: 144 }), (layout, bytes) => {
        const [one, other] = [0, 1].map(() => ({ ...layout, states: layout.states.map((state) => ({ ...state })) }));
        const expected = new Int16Array(288);
        decodePlainly(bytes, other, expected);
        expect([[...decodeIma(bytes, one)], one.states]).toEqual([[...expected], other.states]);
      }),
      { seed: 4 },
    );
  });

  test('each effort beats the one before, and ends in the state that a decoder reaches', () => {
    const samples = synthesize(6000, 2);
    const snrs = ['fast', 'normal', 'best'].map((effort) => {
      const states = [0, 1].map(() => ({ sample: 0, stepIndex: 0 }));
      const { bytes, startingStates } = encodeIma(samples, { effort, states, interleave: 4, picksStartingStep: true });
      const decoded = decodeIma(bytes, { states: startingStates, interleave: 4 });
      expect(startingStates).toEqual(states);
      return snrDb(samples, decoded);
    });
    expect(snrs[0]).toBeGreaterThan(30);
    expect(snrs[1]).toBeGreaterThan(snrs[0] + 0.2);
    expect(snrs[2]).toBeGreaterThan(snrs[1] + 0.2);
  });
});

describe("Westwood's scheme", () => {
  const decode = (bytes, length) => {
    const samples = new Uint8Array(length);
    return { ...decodeWestwoodChunk(Uint8Array.from(bytes), samples), samples: [...samples] };
  };

  test('every kind of command, worked out by hand', () => {
    const bytes = [0x00, 0b11_10_01_00, 0x40, 0xf0, 0xbf, 0x81, 250, 254, 0xa5, 0xc1];
    expect(decode(bytes, 12).samples).toEqual([126, 125, 125, 126, 117, 125, 124, 250, 254, 255, 255, 255]);
  });

  test('a command that runs past its chunk is reported with its offset', () => {
    expect(decode([0xc0, 0x85, 1], 9)).toMatchObject({
      count: 1,
      error: { offset: 1, reason: 'the command 0x85 runs past its chunk' },
    });
  });

  test('encoding loses nothing, and never grows', () => {
    fc.assert(
      fc.property(
        fc.array(fc.oneof(fc.constant(0), fc.integer({ min: -2, max: 1 }), fc.integer({ min: -40, max: 40 })), {
          size: 'large',
        }),
        (steps) => {
          let sample = 128;
          const samples = Uint8Array.from(steps, (step) => (sample += step));
          const bytes = encodeWestwoodChunk(samples);
          expect(bytes.length).toBeLessThanOrEqual(samples.length);
          expect(decode(bytes, samples.length)).toMatchObject({ samples: [...samples], error: null });
        },
      ),
      { seed: 5 },
    );
    expect(encodeWestwoodChunk(new Uint8Array(128).fill(128))).toEqual(Uint8Array.of(0xff, 0xff));
  });
});
