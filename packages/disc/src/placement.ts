// Where changed files go. Nothing else moves: a file stays if it fits, and otherwise takes the first free space that does.
import { alignUp, CrikitError, type ReportOptions } from '@crikit/core';

/** Bytes from `start` up to `end`. */
export interface Range {
  start: number;
  end: number;
}

/** A file that changes. Sizes are as much as it takes up. */
export interface Occupant {
  path: string;
  old: Range;
  size: number;
  alignment: number;
}

/** The rest of a disc. */
export interface Space {
  /** What stays where it is. */
  used: readonly Range[];
  /** Where files may lie, in order. */
  areas: readonly Range[];
  /** Why nothing can go past the last of those, if that is so. */
  fixedEnd: string | undefined;
  /** Whether bytes that nothing points to may be overwritten. */
  isFree: (range: Range) => Promise<boolean>;
}

const byStart = (a: Range, b: Range): number => a.start - b.start || a.end - b.end;
const isFilled = ({ start, end }: Range): boolean => end > start;

/** What some ranges leave of an area. They must be in order. */
function gapsIn({ start, end }: Range, sorted: readonly Range[]): Range[] {
  const gaps: Range[] = [];
  let covered = start;
  for (const range of [...sorted, { start: end, end }]) {
    if (Math.min(range.start, end) > covered) gaps.push({ start: covered, end: Math.min(range.start, end) });
    covered = Math.max(covered, range.end);
  }
  return gaps;
}

/** The ranges that overlap another. Discs store a file once where two have the same bytes. */
function sharedAmong(ranges: readonly Range[]): Set<Range> {
  const shared = new Set<Range>();
  let furthest: Range | undefined;
  for (const range of ranges.filter(isFilled).sort(byStart)) {
    if (furthest && range.start < furthest.end) shared.add(range).add(furthest);
    if (!furthest || range.end > furthest.end) furthest = range;
  }
  return shared;
}

/** Each file's new start, and the old ranges that are theirs alone and so can be cleared. */
export async function place(
  files: readonly Occupant[],
  space: Space,
  format: string,
  { onWarning }: ReportOptions,
): Promise<{ starts: Map<Occupant, number>; vacated: Range[] }> {
  const { used, fixedEnd } = space;
  const olds = files.map(({ old }) => old);
  const shared = sharedAmong([...used, ...olds]);
  const vacated = olds.filter((old) => isFilled(old) && !shared.has(old)).sort(byStart);
  const last = space.areas[space.areas.length - 1];
  const areas = fixedEnd === undefined ? space.areas.with(-1, { start: last.start, end: Infinity }) : space.areas;
  const gapsAround = (taken: readonly Range[]): Range[] => {
    const sorted = [...used, ...taken].filter(isFilled).sort(byStart);
    return areas.flatMap((area) => gapsIn(area, sorted));
  };
  async function isFree({ start, end }: Range): Promise<boolean> {
    for (const part of gapsIn({ start, end: Math.min(end, last.end) }, vacated))
      if (!(await space.isFree(part))) return false;
    return true;
  }

  const starts = new Map<Occupant, number>();
  const gapAt = new Map(gapsAround(olds).map((gap) => [gap.start, gap]));
  for (const file of files) {
    const [{ old, size }, gap] = [file, gapAt.get(file.old.end)];
    const end = old.start + size;
    const fits = end <= old.end || (isFilled(old) && gap && end <= gap.end && (await isFree({ start: old.end, end })));
    if (size === 0 || (fits && !shared.has(old))) starts.set(file, old.start);
  }

  const gaps = gapsAround([
    ...olds.filter((old) => shared.has(old)),
    ...[...starts].map(([{ size }, start]) => ({ start, end: start + size })),
  ]);
  async function take(gap: Range, { size, alignment }: Occupant): Promise<number | undefined> {
    const start = alignUp(gap.start, alignment);
    if (start + size > gap.end || !(await isFree({ start, end: start + size }))) return undefined;
    gap.start = start + size;
    return start;
  }
  for (const file of files.filter((one) => !starts.has(one)).sort((a, b) => b.size - a.size)) {
    const { path, size, old } = file;
    let start: number | undefined;
    for (let at = 0; start === undefined && at < gaps.length; at++) {
      start = await take(gaps[at], file);
      // Something that nothing points to lies after the last file, so this one goes past it.
      if (start === undefined && gaps[at].end === Infinity && gaps[at].start < last.end) {
        gaps[at].end = last.end;
        gaps.push({ start: last.end, end: Infinity });
      }
    }
    if (start !== undefined) starts.set(file, start);
    if (!starts.has(file))
      throw new CrikitError(
        'limit',
        `${path} needs ${size} bytes in one piece, the disc has no such free space, and ${fixedEnd ?? ''}`,
        { format, hint: 'Make it shorter, or make the file after it smaller.' },
      );
    if (!isFilled(old) || starts.get(file) === old.start) continue;
    const cause = shared.has(old) ? 'shares its sectors with another file' : 'no longer fits where it was';
    onWarning?.(
      new CrikitError(
        'argument',
        `${path} ${cause}, and has moved. A game that addresses sectors directly will not find it`,
        { format },
      ),
    );
  }
  return { starts, vacated };
}

/** Warns if a disc has grown past the first of some media that it fitted on. */
export function warnIfOutgrown(
  before: number,
  after: number,
  media: readonly (readonly [name: string, bytes: number])[],
  format: string,
  { onWarning }: ReportOptions,
): void {
  const [name, bytes] = media.find(([, capacity]) => before <= capacity) ?? ['', Infinity];
  if (after > bytes)
    onWarning?.(
      new CrikitError(
        'limit',
        `the disc is now ${after - bytes} bytes too large for ${name}, though an emulator may still play it`,
        { format },
      ),
    );
}
