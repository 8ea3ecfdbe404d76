import {
  type Audio,
  type ByteInput,
  type ByteSource,
  type Container,
  CrikitError,
  type Entry,
  LIMITS,
  type TaskOptions,
  toSource,
} from '@crikit/core';
import { loadHandler, type Probe, probe, unknownFormat } from '../detect.js';
import type { Format, FormatHandler, KnownFormat, OpenOptions } from '../format.js';
import { misleadingNames, nameEntries } from './file-names.js';

/** A folder, wherever it is kept. */
export interface TreeFolder {
  /** What lies directly in it, in the order to go through it. */
  list(): Promise<readonly FolderItem[]>;
}

/** A file or a folder in a {@link TreeFolder}. */
export interface FolderItem {
  /** Its name, without folders. */
  readonly name: string;
  /** Its bytes or its items, or why it cannot be read. */
  readonly content: ByteSource | TreeFolder | CrikitError;
  /** Where it is kept, such as its path on disk. */
  readonly location?: string;
}

/** What the root of a tree knows of its surroundings. */
export type TreeOptions = Pick<OpenOptions, 'name' | 'subkey' | 'findSibling' | 'listSiblings'> &
  Pick<FolderItem, 'location'>;

/** The error for a tree that is too deep or too large. Going on through it would only meet the same again. */
export class TreeLimitError extends CrikitError {}

function checkTreeLimit(what: string, value: number, limit: number, format: string): void {
  if (value > limit) throw new TreeLimitError('limit', `${what} is ${value}, over the limit of ${limit}`, { format });
}

const NO_BYTES = /* @__PURE__ */ toSource(new Uint8Array());

/** A container, with what opening it had to say. */
interface Opened {
  container: Container;
  warnings: CrikitError[];
}

/** The children of a node, and the tables that find them. */
interface Family {
  nodes: readonly TreeNode[];
  names: readonly string[];
  byName: Map<string, TreeNode>;
  byIndex: TreeNode[];
}

/**
 * A folder, a file, or an entry of a container. Its format, its entries and its children are found on first use and
 * then kept, so work on a tree opens nothing twice.
 */
export class TreeNode {
  /** Its name: in a container, that of the file that it extracts to. */
  readonly name: string;
  /** Its bytes. A folder has none. */
  readonly source: ByteSource;
  /** Why it cannot be used as it is: it cannot be read, or its container has only part of it. */
  readonly damage: CrikitError | undefined;
  /** Where it is kept, if it lies in a folder that says. */
  readonly location: string | undefined;
  readonly #folder: TreeFolder | null;
  /** Shared by the whole tree. Entries may overlap, so a small file could otherwise hold a vast one. */
  readonly #budget: { entries: number };
  #step: string;
  #probe: Promise<Probe> | undefined;
  #opened: Promise<Opened> | undefined;
  #family: Promise<Family> | undefined;

  /** @internal */
  constructor(
    { name, content, location }: FolderItem,
    /** The folder or the container that it is in. Null for the root. */
    readonly parent: TreeNode | null,
    /** What its container says of it. Null if it is in none. */
    readonly entry: Entry | null,
    private readonly options: TreeOptions = {},
    known?: Probe,
  ) {
    this.name = this.#step = name;
    this.location = location;
    this.source = 'read' in content ? content : NO_BYTES;
    this.damage = content instanceof CrikitError ? content : entry?.damage;
    this.#folder = 'list' in content ? content : null;
    this.#budget = parent && entry ? parent.#budget : { entries: 0 };
    this.#probe = known && Promise.resolve(known);
  }

  /** Whether it is a folder. */
  get isFolder(): boolean {
    return this.#folder !== null;
  }

  /** The nodes that lead to it, from a child of the root down to itself. */
  get trail(): TreeNode[] {
    return this.parent ? [...this.parent.trail, this] : [];
  }

  /** The path that selects it: their names joined by `/`, with an index for a name that would not do. Empty for the root. */
  get path(): string {
    return this.trail.map((node) => node.#step).join('/');
  }

  /** The node that the tree was opened from. */
  get root(): TreeNode {
    return this.parent?.root ?? this;
  }

  /** The file that it is in, which is itself unless it is an entry. */
  get file(): TreeNode {
    return this.entry && this.parent ? this.parent.file : this;
  }

  /** The index of its entry at each level inside that file. */
  get indexes(): number[] {
    return this.entry && this.parent ? [...this.parent.indexes, this.entry.index] : [];
  }

  /** The number that is mixed into the game's key to decrypt it. */
  get subkey(): number | undefined {
    return this.entry?.subkey ?? this.parent?.subkey ?? this.options.subkey;
  }

  /** Its name, its subkey and its siblings, as a format's reader takes them. @internal */
  get place(): TreeOptions {
    const { parent, subkey } = this;
    if (!parent) return this.options;
    return {
      name: this.entry ? (this.entry.name ?? undefined) : this.name,
      subkey,
      findSibling: async (name) => {
        const sibling = await parent.child(name);
        return sibling && !sibling.isFolder && !sibling.damage ? sibling.source : null;
      },
      listSiblings: async () => (await parent.#relatives({})).names,
    };
  }

  /** @internal */
  probe(): Promise<Probe> {
    return (this.#probe ??= probe(this.source));
  }

  /** Its format, going by its content. Null for a folder, or if it is unknown. */
  detect(): Promise<KnownFormat | null> {
    return this.format();
  }

  /** The same, with all that the registry knows of it. @internal */
  async format(): Promise<Format | null> {
    return (await this.probe()).format;
  }

  /** Its format and the code for that. Throws an error that says what the file is instead. @internal */
  async identify(): Promise<{ format: Format; handler: FormatHandler }> {
    if (this.isFolder) throw new CrikitError('argument', 'this is a folder, not a file');
    const format = await this.format();
    if (format) return { format, handler: await loadHandler(format) };
    const codec = this.entry?.foreignCodec;
    if (codec) throw new CrikitError('unsupported', `the sound's codec is ${codec}, which crikit cannot decode`);
    throw this.damage ?? (await unknownFormat(this.source));
  }

  /** Opens it as a sound. Its facts need no key; reading its samples may. */
  async audio(options: OpenOptions = {}): Promise<Audio> {
    const { format, handler } = await this.identify();
    if (handler.openAudio) return handler.openAudio(this.source, { ...options, subkey: options.subkey ?? this.subkey });
    throw new CrikitError('argument', `this is a ${format.label}, not a single sound`, {
      hint: 'Extract an entry first.',
    });
  }

  async #open(signal: AbortSignal | undefined): Promise<Opened> {
    const { format, handler } = await this.identify();
    const warnings: CrikitError[] = [];
    const onWarning = (warning: CrikitError): number => warnings.push(warning);
    const container = await handler.openContainer?.(this.source, { ...this.place, signal, onWarning });
    if (!container) throw new CrikitError('argument', `this is ${format.label}, which has no entries`);
    checkTreeLimit('the depth of nested containers', this.indexes.length + 1, LIMITS.nesting, format.id);
    checkTreeLimit(
      'the number of entries in the tree',
      (this.#budget.entries += container.entries.length),
      LIMITS.treeEntries,
      format.id,
    );
    return { container, warnings };
  }

  /** Opens it as a container. Every caller is given the warnings that opening it gave. */
  async container({ signal, onWarning }: TaskOptions = {}): Promise<Container> {
    try {
      const { container, warnings } = await (this.#opened ??= this.#open(signal));
      for (const warning of warnings) onWarning?.(warning);
      return container;
    } catch (error) {
      // A cancelled attempt says nothing of the file.
      if (!(error instanceof CrikitError)) this.#opened = undefined;
      throw error;
    }
  }

  async #makeChildren(container: Container | null): Promise<Family> {
    const nodes = ((await this.#folder?.list()) ?? []).map((item) => new TreeNode(item, this, null));
    const probes = new Map<Entry, Probe>();
    const names = container ? await nameEntries(container, (entry, found) => probes.set(entry, found)) : [];
    for (const entry of container?.entries ?? []) {
      const name = names[entry.index];
      if (entry.source && name !== null)
        nodes.push(new TreeNode({ name, content: entry.source }, this, entry, {}, probes.get(entry)));
    }
    // Later lines win: a name in its own case before one in another, and the first of several alike.
    const byName = new Map<string, TreeNode>();
    for (const node of nodes.toReversed()) byName.set((node.entry?.name ?? node.name).toLowerCase(), node);
    for (const node of nodes) if (!node.entry || !byName.has(node.name)) byName.set(node.name, node);
    const byIndex: TreeNode[] = [];
    for (const node of nodes) if (node.entry) byIndex[node.entry.index] = node;
    for (const index of container ? misleadingNames(container, names) : []) byIndex[index].#step = String(index);
    return { nodes, names: nodes.map(({ name }) => name), byName, byIndex };
  }

  async #relatives(options: TaskOptions): Promise<Family> {
    const container = this.isFolder ? null : await this.container(options);
    return (this.#family ??= this.#makeChildren(container));
  }

  /** What lies in a folder, or the entries of a container but for its empty slots. */
  async children(options: TaskOptions = {}): Promise<readonly TreeNode[]> {
    return (await this.#relatives(options)).nodes;
  }

  /** The child with a name, in any letter case. */
  async child(name: string): Promise<TreeNode | undefined> {
    const { byName } = await this.#relatives({});
    return byName.get(name) ?? byName.get(name.toLowerCase());
  }

  /** The child that is a container's entry of this index. */
  async childAt(index: number): Promise<TreeNode | undefined> {
    return (await this.#relatives({})).byIndex[index];
  }

  /** Lets go of a container's entries, to save memory or because a file beside it has come. They are read again if asked for. */
  close(): void {
    if (this.isFolder) return;
    [this.#opened, this.#family] = [undefined, undefined];
    if (!this.entry) this.#budget.entries = 0;
  }
}

/** Anything that can be the root of a tree, or a node of one. */
export type TreeInput = ByteInput | TreeFolder | TreeNode;

/** The root of a tree of folders, containers and sounds. Nothing is read yet. A node is returned as it is. */
export function openTree(input: TreeInput, options: TreeOptions = {}): TreeNode {
  if (input instanceof TreeNode) return input;
  const { name, subkey, findSibling, listSiblings, location } = options;
  const item = { name: name ?? '', content: 'list' in input ? input : toSource(input), location };
  return new TreeNode(item, null, null, { name, subkey, findSibling, listSiblings });
}
