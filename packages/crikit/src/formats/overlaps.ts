import { type Container, plural } from '@crikit/core';
import { describeEntry } from '../containers/find-entry.js';

/** The entries of an archive that overlap another, going by the `offset` in their details. */
export function findOverlaps({ entries }: Container): string[] {
  const ranges = entries
    .filter(({ source, damage }) => source?.size && !damage)
    .map((entry) => ({
      entry,
      start: Number(entry.details?.offset),
      end: Number(entry.details?.offset) + (entry.source?.size ?? 0),
    }))
    .sort((a, b) => a.start - b.start);
  const faults: string[] = [];
  let furthest = ranges.at(0);
  for (const range of ranges.slice(1)) {
    // Two slots with exactly the same range are a deliberate way to store a file once.
    if (furthest && range.start < furthest.end && (range.start !== furthest.start || range.end !== furthest.end)) {
      const shared = Math.min(range.end, furthest.end) - range.start;
      faults.push(
        `${describeEntry(range.entry)} overlaps ${describeEntry(furthest.entry)} by ${plural(shared, 'byte')}`,
      );
    }
    if (!furthest || range.end > furthest.end) furthest = range;
  }
  return faults;
}
