import type { Entry } from '@crikit/core';

interface Member {
  readonly name: string;
  readonly entry: Entry | null;
}

/** The children of a node, and the tables that find them. Those are made on first use, since most nodes are only walked. */
export class Family<Node extends Member> {
  readonly names: readonly string[];
  readonly byIndex: Node[] = [];
  #byName: Map<string, Node> | undefined;
  /** Null for a name that several have. */
  #entriesByName: Map<string, Node | null> | undefined;

  /** @param entries For a container, the nodes of its entries in all of its folders. */
  constructor(
    readonly nodes: readonly Node[],
    readonly entries: readonly Node[] = [],
  ) {
    this.names = nodes.map(({ name }) => name);
    for (const node of entries) if (node.entry) this.byIndex[node.entry.index] = node;
  }

  /** The child with a name, in any letter case. */
  named(name: string): Node | undefined {
    if (!this.#byName) {
      // Later lines win: a name in its own case before one in another, and the first of several alike.
      const table = (this.#byName = new Map<string, Node>());
      for (const node of this.nodes.toReversed()) table.set(node.name.toLowerCase(), node);
      for (const node of this.nodes.toReversed()) if (node.entry?.name) table.set(node.entry.name.toLowerCase(), node);
      for (const node of this.nodes) if (!node.entry || !table.has(node.name)) table.set(node.name, node);
    }
    return this.#byName.get(name) ?? this.#byName.get(name.toLowerCase());
  }

  /** The entry with a name in any folder, if it is the only one. */
  soleEntryNamed(name: string): Node | undefined {
    if (!this.#entriesByName) {
      const table = (this.#entriesByName = new Map<string, Node | null>());
      for (const node of this.entries)
        table.set(node.name.toLowerCase(), table.has(node.name.toLowerCase()) ? null : node);
    }
    return this.#entriesByName.get(name.toLowerCase()) ?? undefined;
  }
}
