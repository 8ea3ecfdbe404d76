import { expect, test } from '@jest/globals';
import { SeekTable } from '../src/packets/seek-table.js';

test('a day of frames leaves few points, and none is far from a sample', () => {
  const table = new SeekTable();
  const [frames, samples] = [1_000_000, 4096];
  for (let frame = 0; frame < frames; frame++) table.add(frame, frame * samples);
  const wanted = Array.from({ length: 10_000 }, (_none, at) => at * 100 * samples);
  const points = wanted.map((position) => table.before(position));
  const distances = points.map(({ offset }, at) => wanted[at] - offset * samples);
  expect(new Set(points).size).toBeLessThanOrEqual(1024);
  expect(Math.min(...distances)).toBe(0);
  expect(Math.max(...distances)).toBeLessThan((frames * samples) / 400);
});
