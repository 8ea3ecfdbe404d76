import {
  type Audio,
  type ByteInput,
  type ByteSource,
  type Container,
  CrikitError,
  type Entry,
  type TaskOptions,
  toSource,
} from '@crikit/core';
import { checkedSource, isObject } from '@crikit/core/internal';
import { type Probe, probe, unknownFormat } from '../detect.js';
import type { ContainerOptions, Format, FormatHandler, KnownFormat, OpenOptions } from '../format.js';
import { loadHandler } from '../formats/handlers.js';
import { checkFacadeOptions } from '../option-rules.js';
import { Budget } from './budget.js';
import { Family } from './family.js';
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
  /** The subkey of the bank that it was extracted from. @internal */
  readonly subkey?: number;
}

/** What the root of a tree knows of its surroundings. */
export type TreeOptions = Pick<OpenOptions, 'name' | 'subkey' | 'findSibling' | 'listSiblings' | 'key'> &
  Pick<FolderItem, 'location'> & {
    /** Further keys. With `key`, they are tried on a masked movie that is too short to tell its own. */
    keys?: readonly string[];
  };

const NO_BYTES = /* @__PURE__ */ toSource(new Uint8Array());
/** Shared, since a tree may have a million nodes. */
const NO_OPTIONS: TreeOptions = {};
/** Stands for a folder in a container, whose children are known with the container's. */
const INNER_FOLDER: TreeFolder = { list: () => Promise.resolve([]) };

/** A container, with what opening it had to say. */
interface Opened {
  container: Container;
  warnings: CrikitError[];
}

/**
 * A folder, a file, or an entry or a folder of a container. Its format, its entries and its children are found on first use and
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
  /** Shared by the whole tree. Entries may overlap or be compressed, so a small file could otherwise hold a vast one. */
  #budget: Budget | undefined;
  readonly #subkey: number | undefined;
  /** For a container, gives the entries whose names, taken as steps of a path, would select others. */
  #misleading: (() => ReadonlySet<number>) | undefined;
  #probe: Probe | Promise<Probe> | undefined;
  #opened: Promise<Opened> | undefined;
  #family: Promise<Family<TreeNode>> | undefined;

  /** @internal */
  constructor(
    { name, content, location, subkey }: FolderItem,
    /** The folder or the container that it is in. Null for the root. */
    readonly parent: TreeNode | null,
    /** What its container says of it. Null if it is in none, or is a folder. */
    readonly entry: Entry | null,
    private readonly options: TreeOptions = NO_OPTIONS,
    known?: Probe,
  ) {
    this.name = name;
    this.#subkey = subkey;
    this.location = location;
    this.source = 'read' in content ? (entry ? content : checkedSource(content)) : NO_BYTES;
    this.damage = content instanceof CrikitError ? content : entry?.damage;
    this.#folder = 'list' in content ? content : null;
    this.#budget = parent && this.owner ? parent.#budget : undefined;
    this.#probe = known;
  }

  /** Whether it is a folder. */
  get isFolder(): boolean {
    return this.#folder !== null;
  }

  /** The container that it is in, at any depth of that container's folders. Null if it is in none. */
  get owner(): TreeNode | null {
    return this.parent?.isFolder ? this.parent.owner : this.parent;
  }

  /** The nodes that lead to it, from a child of the root down to itself. */
  get trail(): TreeNode[] {
    return this.parent ? [...this.parent.trail, this] : [];
  }

  /** The path that selects it: their names joined by `/`, with an index for a name that would not do. Empty for the root. */
  get path(): string {
    const { owner, entry } = this;
    const goesByIndex = owner && entry && owner.#misleading?.().has(entry.index);
    const [above, step] = goesByIndex ? [owner, String(entry.index)] : [this.parent, this.name];
    return above?.parent ? `${above.path}/${step}` : above ? step : '';
  }

  /** The node that the tree was opened from. */
  get root(): TreeNode {
    return this.parent?.root ?? this;
  }

  /** The file that it is in, which is itself unless it is in a container. */
  get file(): TreeNode {
    return this.owner?.file ?? this;
  }

  /** The index of its entry at each level inside that file. */
  get indexes(): number[] {
    return [...(this.owner?.indexes ?? []), ...(this.entry ? [this.entry.index] : [])];
  }

  /** The number that is mixed into the game's key to decrypt it. */
  get subkey(): number | undefined {
    return this.entry?.subkey ?? this.#subkey ?? this.parent?.subkey ?? this.options.subkey;
  }

  /** Its name, its subkey and its siblings, as a format's reader takes them. @internal */
  get place(): TreeOptions {
    const { parent, subkey } = this;
    if (!parent) return this.options;
    return {
      name: this.entry ? (this.entry.name ?? undefined) : this.name,
      subkey,
      keys: this.root.options.keys,
      findSibling: async (name) => {
        const sibling = await this.sibling(name);
        return sibling && !sibling.isFolder && !sibling.damage ? sibling.source : null;
      },
      listSiblings: async () => (await parent.#relatives({})).names,
    };
  }

  /** The file of this name beside it. In a container it may be in another folder, if neither name is there twice. @internal */
  async sibling(name: string): Promise<TreeNode | undefined> {
    const { parent, owner } = this;
    const near = await parent?.child(name);
    if (near ?? !owner) return near;
    const family = await owner.#relatives({});
    return family.soleEntryNamed(this.name) && family.soleEntryNamed(name);
  }

  /** @internal */
  probe(): Promise<Probe> {
    return Promise.resolve((this.#probe ??= probe(this.source).then((found) => (this.#probe = found))));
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
    const twin = options.ffmpeg && (await this.format())?.withFfmpeg;
    const { format, handler } = twin ? { format: twin, handler: await loadHandler(twin) } : await this.identify();
    if (handler.openAudio) return handler.openAudio(this.source, { ...options, subkey: options.subkey ?? this.subkey });
    throw new CrikitError('argument', `this is a ${format.label}, not a single sound`, {
      hint: 'Extract an entry first.',
    });
  }

  async #open({ signal, onBytes }: ContainerOptions): Promise<Opened> {
    const { format, handler } = await this.identify();
    const warnings: CrikitError[] = [];
    const onWarning = (warning: CrikitError): number => warnings.push(warning);
    const container = await handler.openContainer?.(this.source, { ...this.place, signal, onBytes, onWarning });
    if (!container) throw new CrikitError('argument', `this is ${format.label}, which has no entries`);
    this.#budget ??= await Budget.of(this.source, container, this.place.findSibling);
    this.#budget.spend(container, this.indexes.length + 1);
    return { container, warnings };
  }

  /** Opens it as a container. Every caller is given the warnings that opening it gave. */
  async container(options: TaskOptions = {}): Promise<Container> {
    try {
      const { container, warnings } = await (this.#opened ??= this.#open(options));
      for (const warning of warnings) options.onWarning?.(warning);
      return container;
    } catch (error) {
      // A cancelled attempt says nothing of the file.
      if (!(error instanceof CrikitError)) this.#opened = undefined;
      throw error;
    }
  }

  async #makeChildren(container: Container | null): Promise<Family<TreeNode>> {
    if (!container)
      return new Family(((await this.#folder?.list()) ?? []).map((item) => new TreeNode(item, this, null)));
    const probes = new Map<Entry, Probe>();
    const paths = await nameEntries(container, (entry, found) => probes.set(entry, found));
    const folders = new Map<string, { node: TreeNode; nodes: TreeNode[] }>([['', { node: this, nodes: [] }]]);
    const addAt = (path: string, content: ByteSource | TreeFolder, entry: Entry | null): TreeNode => {
      const cut = path.lastIndexOf('/');
      const above = path.slice(0, Math.max(cut, 0));
      const folder = folders.get(above) ?? { node: addAt(above, INNER_FOLDER, null), nodes: [] };
      folders.set(above, folder);
      const node = new TreeNode(
        { name: path.slice(cut + 1), content },
        folder.node,
        entry,
        NO_OPTIONS,
        entry ? probes.get(entry) : undefined,
      );
      folder.nodes.push(node);
      return node;
    };
    const entries = container.entries.flatMap((entry) => {
      const path = paths[entry.index];
      return entry.source && path !== null ? addAt(path, entry.source, entry) : [];
    });
    for (const { node, nodes } of folders.values())
      if (node !== this) node.#family = Promise.resolve(new Family(nodes));
    let misleading: Set<number> | undefined;
    this.#misleading = () => (misleading ??= new Set(misleadingNames(container, paths)));
    return new Family(folders.get('')?.nodes ?? [], entries);
  }

  async #relatives(options: TaskOptions): Promise<Family<TreeNode>> {
    const container = this.isFolder ? null : await this.container(options);
    return (this.#family ??= this.#makeChildren(container));
  }

  /** What lies in a folder, or at the top of a container but for its empty slots. */
  async children(options: TaskOptions = {}): Promise<readonly TreeNode[]> {
    return (await this.#relatives(options)).nodes;
  }

  /** The nodes of a container's entries, in its order and through its folders. */
  async entryNodes(options: TaskOptions = {}): Promise<readonly TreeNode[]> {
    return (await this.#relatives(options)).entries;
  }

  /** The child with a name, in any letter case. */
  async child(name: string): Promise<TreeNode | undefined> {
    return (await this.#relatives({})).named(name);
  }

  /** The node of a container's entry of this index, in whichever of its folders. */
  async childAt(index: number): Promise<TreeNode | undefined> {
    return (await this.#relatives({})).byIndex[index];
  }

  /** Lets go of a container's entries, to save memory or because a file beside it has come. They are read again if asked for. */
  close(): void {
    if (this.isFolder) return;
    [this.#opened, this.#family] = [undefined, undefined];
    this.#misleading = undefined;
    if (!this.owner) this.#budget = undefined;
  }
}

/** Anything that can be the root of a tree, or a node of one. */
export type TreeInput = ByteInput | TreeFolder | TreeNode;

/** The root of a tree of folders, containers and sounds. Nothing is read yet. A node is returned as it is. */
export function openTree(input: TreeInput, options: TreeOptions = {}): TreeNode {
  checkFacadeOptions(options);
  if (input instanceof TreeNode) return input;
  const { name, subkey, findSibling, listSiblings, location, key, keys = [] } = options;
  const item = {
    name: name ?? '',
    content: isObject(input) && 'list' in input ? (input as TreeFolder) : checkedSource(input as ByteInput),
    location,
  };
  return new TreeNode(item, null, null, {
    name,
    subkey,
    findSibling,
    listSiblings,
    keys: key === undefined ? keys : [key, ...keys],
  });
}
