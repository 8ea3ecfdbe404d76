import { checkpoint, type TaskOptions } from '@crikit/core';
import { keyStreamAt } from '../cipher.js';
import type { AdxKey } from '../keys.js';
import { type Circle, offsetOnCircle, sieve } from './sieve.js';

/** With an odd multiplier, the key stream repeats after this many blocks or a divisor of it. */
export const PERIOD = 0x8000;

/** What is known of a key stream: by block number within the period, the start of the arc that its value lies on. */
export type Clues = Map<number, number>;

/** Enough probes to leave about one wrong difference in 20,000. */
const probeCountFor = ({ size, arc }: Circle): number => (size / arc === 2 ? 20 : 10);

/** For each block from `first` on, G(n) as the sieve defines it. */
function factorsFrom(multiplier: number, first: number): (block: number) => number {
  const generator = { start: 0, multiplier, increment: 1 };
  return (block) => keyStreamAt(generator, (block - first) & (PERIOD - 1));
}

/** The keys with one multiplier and one difference that fit all the clues. They differ by a constant. */
function keysWith(clues: [number, number][], { size, arc }: Circle, multiplier: number, difference: number): AdxKey[] {
  const [first, firstArc] = clues[0];
  const factorOf = factorsFrom(multiplier, first);
  let lowest = 0;
  let highest = 0;
  for (const [block, arcStart] of clues) {
    const offset = offsetOnCircle(difference * factorOf(block) - (arcStart - firstArc), size);
    lowest = Math.min(lowest, offset);
    highest = Math.max(highest, offset);
    if (highest - lowest >= arc) return [];
  }
  return Array.from({ length: arc - highest + lowest }, (_unused, at) => {
    const value = firstArc - lowest + at;
    const increment = (value + difference - value * multiplier) & (size - 1);
    const start = keyStreamAt({ start: value, multiplier, increment }, PERIOD - first) & (size - 1);
    return { start, multiplier, increment };
  });
}

/**
 * The keys with one of the given multipliers that fit the clues. Of keys that give the same stream, only the first is
 * listed. The search stops once it has more than `limit`.
 */
export async function searchKeys(
  clues: Clues,
  circle: Circle,
  multipliers: readonly number[],
  limit: number,
  options: TaskOptions,
): Promise<AdxKey[]> {
  const list = [...clues];
  const [first, firstArc] = list[0];
  // Steps of the golden ratio spread the probes over the file without following any period of the stream.
  const picked = Array.from(
    { length: probeCountFor(circle) },
    (_unused, at) => list[Math.floor((((at + 1) * 0.618034) % 1) * list.length)],
  );

  const keys: AdxKey[] = [];
  const streams = new Set<number>();
  for (const [index, multiplier] of multipliers.entries()) {
    const factorOf = factorsFrom(multiplier, first);
    const probes = picked.map(([block, arcStart]) => ({ factor: factorOf(block), target: arcStart - firstArc }));
    for (const difference of sieve(probes, circle)) {
      const stream = difference * circle.size + ((difference * multiplier) & (circle.size - 1));
      if (streams.has(stream)) continue;
      const found = keysWith(list, circle, multiplier, difference);
      if (found.length > 0) streams.add(stream);
      if (keys.push(...found) > limit) return keys;
    }
    if (index % 64 === 0) await checkpoint(options, index / multipliers.length);
  }
  return keys;
}
