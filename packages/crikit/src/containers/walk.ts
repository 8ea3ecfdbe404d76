import {
  type ByteInput,
  type ByteSource,
  checkLimit,
  type Container,
  CrikitError,
  type Entry,
  LIMITS,
  toSource,
} from '@crikit/core';
import { detectFormat } from '../detect.js';
import type { FormatInfo, OpenOptions } from '../format.js';
import { openContainer } from '../open.js';
import { entryFileNames } from './file-names.js';

/** A file in a tree of containers. */
export interface TreeFile {
  /** The index of the entry at each level. Empty for the file that the walk started from. */
  readonly indexes: readonly number[];
  /** The file name that the entry extracts to, at each level. */
  readonly names: readonly string[];
  /** Its bytes. */
  readonly source: ByteSource;
  /** Its format, or null if that is unknown. */
  readonly format: FormatInfo | null;
  /** The subkey that it needs. */
  readonly subkey: number | undefined;
  /** Why it cannot be used: it is a damaged entry, or a container that does not open. */
  readonly error: CrikitError | null;
}

/** The options for opening an entry, given those of its container. Its siblings are the other entries. */
export function entryOptions<Options extends OpenOptions>(
  container: Container,
  entry: Entry,
  options: Options,
): Options {
  const findSibling = (name: string): Promise<ByteSource | null> =>
    Promise.resolve(
      container.entries.find((other) => other.name?.toLowerCase() === name.toLowerCase())?.source ?? null,
    );
  return { ...options, name: entry.name ?? undefined, subkey: entry.subkey ?? options.subkey, findSibling };
}

/** Counts the entries that a walk meets. Entries may overlap, so a small file could otherwise hold a vast tree. */
export class TreeBudget {
  #entries = 0;

  /** Throws if a container at this depth, counted from 0, takes the walk past its limits. */
  enter({ entries, format }: Container, depth: number): void {
    checkLimit('the depth of nested containers', depth + 1, LIMITS.nesting, { format });
    checkLimit('the number of entries in the tree', (this.#entries += entries.length), LIMITS.treeEntries, { format });
  }
}

async function* visit(
  file: Omit<TreeFile, 'format'>,
  options: OpenOptions,
  budget: TreeBudget,
): AsyncGenerator<TreeFile, void, void> {
  options.signal?.throwIfAborted();
  const format = await detectFormat(file.source);
  if (format?.kind !== 'container' || file.error) return yield { ...file, format };

  let container: Container;
  try {
    container = await openContainer(file.source, options);
  } catch (error) {
    if (!(error instanceof CrikitError)) throw error;
    return yield { ...file, format, error };
  }
  budget.enter(container, file.indexes.length);
  const names = await entryFileNames(container);
  for (const entry of container.entries) {
    const name = names[entry.index];
    if (!entry.source || name === null) continue;
    const inner = entryOptions(container, entry, options);
    const place = { indexes: [...file.indexes, entry.index], names: [...file.names, name] };
    yield* visit({ ...place, source: entry.source, subkey: inner.subkey, error: entry.damage ?? null }, inner, budget);
  }
}

/** Yields every file inside a file, through containers at any depth. A file that is no container yields itself. */
export function walk(input: ByteInput, options: OpenOptions = {}): AsyncGenerator<TreeFile> {
  const root = { indexes: [], names: [], source: toSource(input), subkey: options.subkey, error: null };
  return visit(root, options, new TreeBudget());
}
