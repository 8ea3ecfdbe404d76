import type { Listing } from './directories.js';

/** More files than this on the same sectors are told apart by exact names alone, since comparing them all takes too long. */
const MOST_COMPARED = 256;

/** A path as ISO 9660's strictest level might spell it. */
const simplified = (path: string): string[] =>
  path
    .toUpperCase()
    .split('/')
    .map((name) => name.replace(/[^A-Z\d]/g, '_'));

/** How alike two simplified paths are. Short names are cut off and numbered, so it is their starts that count. */
function likeness(first: readonly string[], second: readonly string[]): number {
  let score = first.length === second.length ? 1000 : 0;
  for (const [at, name] of first.entries()) {
    const other = second.at(at) ?? '';
    let shared = 0;
    while (shared < name.length && name[shared] === other[shared]) shared++;
    score += shared + Number(name === other) + Number(name.slice(-3) === other.slice(-3)) / 2;
  }
  return score;
}

function groupsOf<Item extends Listing>(items: readonly Item[]): Map<number, Item[]> {
  const groups = new Map<number, Item[]>();
  // An empty file's sector means nothing, and may differ between the trees.
  for (const item of items) {
    const key = item.size === 0 ? -1 : item.sector;
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** For each file of one tree, the same file in another. They have the same sector, and where several do, like names. Failing that, they have the same name. */
export function findTwins<Own extends Listing, Other extends Listing>(
  files: readonly Own[],
  others: readonly Other[],
): Map<Own, Other> {
  const [twins, theirs] = [new Map<Own, Other>(), groupsOf(others)];
  for (const [key, group] of groupsOf(files)) {
    const left = new Set(theirs.get(key));
    const pair = (file: Own, other: Other | undefined): unknown =>
      other && !twins.has(file) && left.delete(other) && twins.set(file, other);
    if (group.length === 1 && left.size === 1) pair(group[0], [...left][0]);
    if (left.size === 0) continue;
    const byName = new Map([...left].map((other) => [simplified(other.path).join('/'), other]));
    for (const file of group) pair(file, byName.get(simplified(file.path).join('/')));
    const unpaired = group.filter((file) => !twins.has(file));
    if (Math.max(unpaired.length, left.size) > MOST_COMPARED) continue;
    const names = new Map([...unpaired, ...left].map((item) => [item, simplified(item.path)]));
    const pairs = unpaired.flatMap((file) =>
      [...left].map((other) => ({ file, other, score: likeness(names.get(file) ?? [], names.get(other) ?? []) })),
    );
    for (const { file, other } of pairs.sort((a, b) => b.score - a.score)) pair(file, other);
  }
  const paired = new Set(twins.values());
  const byName = new Map(
    others.filter((other) => !paired.has(other)).map((other) => [other.path.toUpperCase(), other]),
  );
  for (const file of byName.size > 0 ? files : []) {
    const namesake = twins.has(file) ? undefined : byName.get(file.path.toUpperCase());
    if (namesake && byName.delete(file.path.toUpperCase())) twins.set(file, namesake);
  }
  return twins;
}
