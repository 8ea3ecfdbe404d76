import { CrikitError } from '@crikit/core';
import { shiftJisOf } from '@crikit/core/internal';
import type { CpkIndex } from './cpk-index.js';
import { FORMAT } from './sections.js';
import { labelOf, type Planned } from './stored-files.js';

/** A way to compare paths: by their bytes, with letters in one case. */
interface Collation {
  isUpperCase: boolean;
  isSigned: boolean;
}

/** CRI's reader searches a sorted TOC by halving. Sources differ on where it puts `_` and the bytes that are not ASCII. */
const COLLATIONS: Collation[] = [true, false].flatMap((isUpperCase) =>
  [false, true].map((isSigned) => ({ isUpperCase, isSigned })),
);

function sortKey(path: string, isShiftJis: boolean, { isUpperCase, isSigned }: Collation): string {
  const bytes = isShiftJis
    ? Array.from(path.normalize('NFC'), (character) => shiftJisOf(character) ?? []).flat()
    : [...new TextEncoder().encode(path)];
  const fold = (byte: number): number =>
    (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a ? (isUpperCase ? byte & ~0x20 : byte | 0x20) : byte;
  return String.fromCharCode(...bytes.map((byte) => fold(byte) ^ (isSigned ? 0x80 : 0)));
}

const isAscending = (keys: readonly string[]): boolean => keys.every((key, at) => at === 0 || keys[at - 1] <= key);

function checkUnique(
  files: readonly Planned[],
  what: string,
  keyOf: (file: Planned) => unknown,
  isNew: (file: Planned) => boolean,
): void {
  const seen = new Map<unknown, Planned>();
  for (const file of files) {
    const rival = seen.get(keyOf(file));
    if (rival && (isNew(file) || isNew(rival)))
      throw new CrikitError('argument', `${labelOf(rival)} and ${labelOf(file)} have the same ${what}`, {
        format: FORMAT,
      });
    seen.set(keyOf(file), file);
  }
}

/**
 * Some files in the order that the archive's tables need, each new one with an id. The old ones keep their order.
 * `isSorted` is false where the right order is in doubt, and the archive must then stop saying that it is sorted.
 */
export function listFiles(archive: CpkIndex, files: readonly Planned[]): { files: Planned[]; isSorted: boolean } {
  let lastId = [...archive.files, ...files].reduce((last, { id = -1 }) => Math.max(last, id), -1);
  const all = files.map((file) => (file.was || file.id !== undefined ? file : { ...file, id: ++lastId }));
  checkUnique(
    all,
    'id',
    ({ id }) => id,
    ({ was }) => !was,
  );
  const toc = archive.sections.Toc?.table;
  if (!toc) return { files: all.sort((a, b) => (a.id ?? 0) - (b.id ?? 0)), isSorted: true };

  const isNew = ({ was, path }: Planned): boolean => path !== was?.path;
  const old = all.filter((file) => !isNew(file)).sort((a, b) => (a.was?.index ?? 0) - (b.was?.index ?? 0));
  if (old.length === all.length) return { files: old, isSorted: true };
  const keysOf = (some: readonly Planned[], collation: Collation): string[] =>
    some.map(({ path }) => sortKey(path ?? '', toc.encoding === 'shift-jis', collation));
  const possible = archive.facts.integer('Sorted') ? COLLATIONS.filter((one) => isAscending(keysOf(old, one))) : [];
  const list = [...old, ...all.filter(isNew)];
  const keys = new Map(keysOf(list, possible.at(0) ?? COLLATIONS[0]).map((key, at) => [list[at], key]));
  const keyOf = (file: Planned): string => keys.get(file) ?? '';
  checkUnique(list, 'path, if letter case does not count', keyOf, isNew);
  if (possible.length > 0) list.sort((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
  return { files: list, isSorted: possible.length > 0 && possible.every((one) => isAscending(keysOf(list, one))) };
}
