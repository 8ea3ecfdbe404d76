import { describe, expect, test } from '@jest/globals';
import { CrikitError } from 'crikit';
import fc from 'fast-check';
import { moveLoopPoint, seamOf, wrapPosition } from '../playground/logic/loop-points.js';
import { ancestorsOf, isWithin } from '../playground/logic/paths.js';
import { flattenTree } from '../playground/logic/tree-rows.js';
import { zoomed } from '../playground/logic/view-range.js';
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

test('a tree is laid out with its open branches', () => {
  const branches = new Map(Object.entries({ '': ['a', 'b'], a: ['a1', 'a2'] }));
  expect(flattenTree(branches, String).map(({ key, depth }) => `${depth}:${key}`)).toEqual([
    '0:a',
    '1:a1',
    '1:a2',
    '0:b',
  ]);
});

test('zooming keeps a sample where it is, and the view inside the sound', () => {
  expect(zoomed({ start: 0, end: 1000 }, 4, 800, 1000)).toEqual({ start: 600, end: 850 });
  expect(zoomed({ start: 600, end: 850 }, 0.01, 800, 1000)).toEqual({ start: 0, end: 1000 });
  expect(zoomed({ start: 0, end: 10 }, 4, 5, 10)).toEqual({ start: 0, end: 10 });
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
