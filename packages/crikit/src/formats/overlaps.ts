import { type Audio, type Container, plural } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import { describeEntry } from '../describe-entry.js';

/** The entries of an archive that overlap another. */
export function findOverlaps(opened: Audio | Container): Breach[] {
  const ranges = (opened.kind === 'container' ? opened.entries : [])
    .filter(({ source, damage, offset }) => source?.size && !damage && offset !== undefined)
    .map((entry) => ({ entry, start: entry.offset ?? 0, end: (entry.offset ?? 0) + (entry.source?.size ?? 0) }))
    .sort((a, b) => a.start - b.start);
  const faults: Breach[] = [];
  let furthest = ranges.at(0);
  for (const range of ranges.slice(1)) {
    // Two slots with exactly the same range are a deliberate way to store a file once.
    if (furthest && range.start < furthest.end && (range.start !== furthest.start || range.end !== furthest.end)) {
      const shared = Math.min(range.end, furthest.end) - range.start;
      const fault = `${describeEntry(range.entry)} overlaps ${describeEntry(furthest.entry)} by ${plural(shared, 'byte')}`;
      faults.push({
        rule: null,
        severity: 'error',
        fault,
        effect: 'one of them is damaged',
        remedy: 'Replace it from the original.',
      });
    }
    if (!furthest || range.end > furthest.end) furthest = range;
  }
  return faults;
}
