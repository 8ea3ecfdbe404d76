import { alignUp, hex, plural } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import { type Range, SECTOR_BYTES } from './afs-model.js';

/** The player keeps a slot's length, the first slot's place and the number of slots in 16 bits each. */
const MAX_COUNT = 0xffff;
const MAX_ENTRY_BYTES = MAX_COUNT * SECTOR_BYTES;
const REPACK = 'Extract it, set "backToBack" to true in crikit.json, and pack it again.';

export const holdsData = ({ offset, size }: Range): boolean => offset > 0 && size > 0;

/** Where CRI's player looks for each slot, and after them where the data ends. It reads no offset but the first. */
function summedOffsets(ranges: readonly Range[]): number[] {
  const first = ranges.at(0)?.offset ?? 0;
  const offsets = [first - (first % SECTOR_BYTES)];
  for (const { size } of ranges) offsets.push(offsets[offsets.length - 1] + alignUp(size, SECTOR_BYTES));
  return offsets;
}

/** The slots that the player would look for in the wrong place. */
function misplacedSlots(ranges: readonly Range[]): number[] {
  const summed = summedOffsets(ranges);
  return [...ranges.keys()].filter((slot) => holdsData(ranges[slot]) && ranges[slot].offset !== summed[slot]);
}

/** Whether an index is laid out for the player. */
export function isSummed(ranges: readonly Range[]): boolean {
  return (ranges.at(0)?.offset ?? 0) % SECTOR_BYTES === 0 && misplacedSlots(ranges).length === 0;
}

function checkPlaces(ranges: readonly Range[]): Breach[] {
  const misplaced = misplacedSlots(ranges);
  const slot = misplaced.at(0);
  if (slot === undefined) return [];
  const effect = `CRI's player, which adds up the sizes, reads the wrong bytes for ${plural(misplaced.length, 'entry', 'entries')}`;
  // CRI's tools put every entry on a sector. An archive that does not was never meant for CRI's player.
  const isForeign = ranges.some((range) => holdsData(range) && range.offset % SECTOR_BYTES !== 0);
  const breach = (rule: number, fault: string): Breach[] => [
    {
      rule: `AFS ${rule}`,
      severity: isForeign ? 'warning' : 'error',
      fault,
      effect,
      remedy: isForeign ? `A game with a reader of its own takes it as it is. For any other: ${REPACK}` : REPACK,
    },
  ];
  if (ranges[0].offset === 0) return breach(2, 'slot 0 is empty, and has offset 0 in place of the start of the data');
  const place = `entry ${slot} is at ${hex(ranges[slot].offset)}, and not at ${hex(summedOffsets(ranges)[slot])}`;
  const followsEmpty = slot > 0 && !holdsData(ranges[slot - 1]);
  return followsEmpty ? breach(3, `slot ${slot - 1} is empty but takes room: ${place}`) : breach(1, place);
}

function checkCounts(ranges: readonly Range[]): Breach[] {
  const breaches: Breach[] = [];
  const first = ranges.at(0)?.offset ?? 0;
  if (first >= MAX_ENTRY_BYTES + SECTOR_BYTES) {
    breaches.push({
      rule: 'AFS 2',
      severity: 'warning',
      fault: `the first entry is at ${hex(first)}, which is not under 128 MiB`,
      effect: "CRI's player normally looks for every entry in the wrong place",
      remedy: 'Extract it, delete crikit.json, and pack it again.',
    });
  }
  const large = ranges.findIndex(({ size }) => size > MAX_ENTRY_BYTES);
  if (large >= 0) {
    breaches.push({
      rule: 'AFS 4',
      severity: 'warning',
      fault: `entry ${large} has ${ranges[large].size} bytes, which is over 65,535 sectors`,
      effect:
        "CRI's player misplaces every later entry or rejects the archive, unless the game has asked for large ones",
      remedy: `Keep it to ${MAX_ENTRY_BYTES} bytes.`,
    });
  }
  if (ranges.length > MAX_COUNT) {
    breaches.push({
      rule: 'AFS 5',
      severity: 'error',
      fault: `there are ${ranges.length} slots, which is over 65,535`,
      effect: "CRI's player finds none or rejects the archive",
      remedy: 'Split it into several archives.',
    });
  }
  return breaches;
}

function checkLastSector(ranges: readonly Range[], fileSize: number): Breach[] {
  const last = ranges.findLast(holdsData);
  const end = last ? last.offset + last.size : 0;
  if (end > fileSize || alignUp(end, SECTOR_BYTES) <= fileSize || misplacedSlots(ranges).length > 0) return [];
  return [
    {
      rule: 'AFS 6',
      severity: 'warning',
      fault: "the file ends inside its last entry's last sector",
      effect: "CRI's player, which reads whole sectors, may fail to read that entry",
      remedy: `Pad the file with zeros to ${alignUp(end, SECTOR_BYTES)} bytes.`,
    },
  ];
}

/** The rules of CRI's player that an index breaks. */
export function checkIndex(ranges: readonly Range[], fileSize: number): Breach[] {
  return [...checkPlaces(ranges), ...checkCounts(ranges), ...checkLastSector(ranges, fileSize)];
}
