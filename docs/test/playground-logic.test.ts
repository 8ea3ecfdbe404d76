import { describe, expect, test } from '@jest/globals';
import { CrikitError } from 'crikit';
import fc from 'fast-check';
import { moveLoopPoint, seamOf, wrapPosition } from '../playground/logic/loop-points.js';
import { ancestorsOf, isWithin } from '../playground/logic/paths.js';
import { findPeaks } from '../playground/logic/peaks.js';
import { flattenTree } from '../playground/logic/tree-rows.js';
import { explain, formatSize, formatTime, toSentence } from '../playground/logic/wording.js';

describe('loop points', () => {
  const loop = { start: 100, end: 300 };

  test('stay whole, in order and inside the sound, wherever they are moved', () => {
    fc.assert(
      fc.property(fc.constantFrom('start', 'end'), fc.double(), (point, sample) => {
        const { start, end } = moveLoopPoint(loop, point, sample, 500);
        expect([start, end].every(Number.isInteger) && start >= 0 && start < end && end <= 500).toBe(true);
      }),
    );
  });

  test('wrap playback at the end, which is exclusive', () => {
    expect([299, 300, 750].map((sample) => wrapPosition(sample, loop))).toEqual([299, 100, 150]);
    expect(wrapPosition(750, null)).toBe(750);
  });

  test('give a seam that starts inside even a short loop', () => {
    expect(seamOf(loop, 100)).toEqual({ from: 150, length: 300 });
    expect(seamOf(loop, 48000)).toEqual({ from: 100, length: 400 });
  });
});

test('a path is within its ancestors, and not within one that it only starts like', () => {
  expect(ancestorsOf('1/20/3')).toEqual(['1', '1/20']);
  expect(['1/20/3', '1/20', '1/2', '0'].map((path) => isWithin('1/20/3', path))).toEqual([true, true, false, false]);
});

test('peaks cover every channel, and a sound shorter than the picture', () => {
  const planes = [Float32Array.of(0.5, 0, 0, -1), Float32Array.of(0, -0.25, 1, 0)];
  expect(findPeaks(planes, 2)).toEqual({ lows: [-0.25, -1], highs: [0.5, 1] });
  expect(findPeaks([Float32Array.of(1)], 3).highs).toEqual([1, 1, 1]);
});

test('a filter keeps the branches above a match', () => {
  const branches = new Map(Object.entries({ '': ['a', 'b'], a: ['a1', 'a2'], b: ['b1'] }));
  const shown = (keeps?: (key: string) => boolean): string[] =>
    flattenTree(branches, String, keeps).map(({ key, depth }) => `${depth}:${key}`);
  expect(shown()).toEqual(['0:a', '1:a1', '1:a2', '0:b', '1:b1']);
  expect(shown((key) => key === 'a2')).toEqual(['0:a', '1:a2']);
});

describe('wording', () => {
  test('carries when it rounds', () => {
    expect([999, 1000, 999_700, 2 ** 31].map(formatSize)).toEqual(['999 B', '1.0 kB', '1.0 MB', '2.1 GB']);
    expect([0, 59.999, 62.5].map(formatTime)).toEqual(['0:00.00', '1:00.00', '1:02.50']);
  });

  test('drops advice about the command line, and keeps other advice', () => {
    const said = (code: 'give-key' | 'store-raw'): string =>
      explain(new CrikitError('key', 'it fails', { hint: { code } }));
    expect([said('give-key'), said('store-raw')]).toEqual(["It fails. Give the game's key.", 'It fails.']);
    expect(toSentence('a.cpk is a CPK. Unpack it.')).toBe('a.cpk is a CPK. Unpack it.');
  });
});
