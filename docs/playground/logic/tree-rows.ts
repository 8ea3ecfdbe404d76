/** A line of a tree whose open branches are laid out flat. */
export interface TreeRow<Item> {
  key: string;
  item: Item;
  depth: number;
  isOpen: boolean;
  /** Its place among its siblings, from 1, and their number: a screen reader cannot count rows that are not drawn. */
  position: number;
  siblings: number;
}

/** Lays out a tree. `branches` has the children of every open branch by its key, and the top level under the empty key. */
export function flattenTree<Item>(
  branches: ReadonlyMap<string, readonly Item[]>,
  keyOf: (item: Item) => string,
): TreeRow<Item>[] {
  const rows: TreeRow<Item>[] = [];
  const visit = (items: readonly Item[], depth: number): void => {
    items.forEach((item, index) => {
      const key = keyOf(item);
      const children = branches.get(key);
      rows.push({ key, item, depth, isOpen: !!children, position: index + 1, siblings: items.length });
      if (children) visit(children, depth + 1);
    });
  };
  visit(branches.get('') ?? [], 0);
  return rows;
}
