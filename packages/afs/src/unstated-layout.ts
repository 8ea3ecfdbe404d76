// A crikit.json without "backToBack" has only the old offsets to show whether the archive was meant for CRI's player.
import { alignUp, CrikitError, type PackEntry, type ReportOptions } from '@crikit/core';
import { FORMAT, type Range, SECTOR_BYTES, type Slot } from './afs-model.js';
import { holdsData, isSummed } from './player-rules.js';

/** Whether lines were added, deleted or moved: a file is new, or the files of unnamed entries are not in their slots. */
function isListEdited(slots: readonly Slot[], entries: readonly PackEntry[]): boolean {
  return entries.some(({ source, fileName, settings }, slot) => {
    const number = settings?.string('name') ? undefined : /^(\d+)\.\w+$/.exec(fileName ?? '')?.[1];
    return source !== null && (!slots[slot].was || (number !== undefined && Number(number) !== slot));
  });
}

/** Whether the old offsets are what adding up sizes gives, but for entries that are missing or out of order. */
function mayHaveBeenSummed(old: readonly Range[], alignment: number): boolean {
  const sorted = old.filter(holdsData).sort((a, b) => a.offset - b.offset);
  const steps = sorted.slice(1).map(({ offset }, at) => ({ offset, free: sorted[at].offset + sorted[at].size }));
  const isOnSectors = old.every(({ offset }) => offset % SECTOR_BYTES === 0);
  const isOwnAlignment =
    steps.every(({ offset, free }) => offset === alignUp(free, alignment)) &&
    steps.some(({ offset, free }) => offset !== alignUp(free, SECTOR_BYTES));
  return isOnSectors && !isOwnAlignment && steps.every(({ offset, free }) => offset >= free);
}

/** Whether the archive that some settings describe had its entries where CRI's player looks for them. */
export function wasBackToBack(
  slots: readonly Slot[],
  entries: readonly PackEntry[],
  alignment: number,
  options: ReportOptions,
): boolean {
  const old = slots.flatMap(({ was }) => was ?? []);
  const hasPlaces = old.some(({ offset }) => offset > 0);
  if (hasPlaces ? isSummed(old) : alignment === SECTOR_BYTES) return true;
  if (hasPlaces && !mayHaveBeenSummed(old, alignment)) return false;
  if (hasPlaces && isListEdited(slots, entries)) {
    options.onNote?.(
      'the entries are laid back to back, as CRI\'s player needs; "backToBack": false in crikit.json keeps their offsets',
    );
    return true;
  }
  const reason =
    "the entries are not back to back, so CRI's player, which adds up the sizes, would read the wrong bytes";
  const hint = 'Add "backToBack": true to the settings in crikit.json, or false if the game has a reader of its own.';
  options.onWarning?.(new CrikitError('unsupported', reason, { format: FORMAT, hint }));
  return false;
}
