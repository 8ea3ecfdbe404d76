/** Beyond this many characters, a longer name tells nothing more. */
const COMPARED_CHARACTERS = 48;

/** How many characters have to be added, removed or changed to turn one text into another. */
function editDistance(from: string, to: string): number {
  const row = Array.from({ length: to.length + 1 }, (_unused, at) => at);
  for (let done = 0; done < from.length; done++) {
    let diagonal = row[0]++;
    for (let at = 1; at <= to.length; at++) {
      const changed = diagonal + Number(from[done] !== to[at - 1]);
      diagonal = row[at];
      row[at] = Math.min(changed, diagonal + 1, row[at - 1] + 1);
    }
  }
  return row[to.length];
}

/** The few items whose names are most like a wanted one. */
export function nearestNames<Item>(
  wanted: string,
  items: readonly Item[],
  nameOf: (item: Item) => string,
  count: number,
): Item[] {
  const fold = (name: string): string => name.toLowerCase().slice(-COMPARED_CHARACTERS);
  const scored = items.map((item) => ({ item, distance: editDistance(fold(wanted), fold(nameOf(item))) }));
  return scored
    .sort((a, b) => a.distance - b.distance)
    .slice(0, count)
    .map(({ item }) => item);
}
