import { type ByteSource, type Container, CrikitError, type Entry, type TaskOptions } from '@crikit/core';
import type { Format, FormatInfo, OpenOptions } from '../format.js';
import { checkFacadeOptions } from '../option-rules.js';
import { TreeLimitError } from './budget.js';
import { openTree, type TreeInput, type TreeNode } from './node.js';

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
  /** Its node, which every function here takes as an input. */
  readonly node: TreeNode;
}

/** A node as a walk meets it. */
export interface Visit {
  node: TreeNode;
  format: Format | null;
  /** Set if it is a container or a folder that opened. Its children come next. */
  children?: readonly TreeNode[];
  /** What opening it had to say. */
  warnings: CrikitError[];
  error: CrikitError | null;
}

/** The names that lead from a node down to another, joined by `/`. */
export function pathBelow(top: TreeNode, { parent, name }: TreeNode): string {
  return parent && parent !== top ? `${pathBelow(top, parent)}/${name}` : name;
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
  return {
    ...options,
    name: entry.name ?? undefined,
    subkey: entry.subkey ?? options.subkey,
    findSibling,
    listSiblings: undefined,
  };
}

async function visit(node: TreeNode, signal: AbortSignal | undefined): Promise<Visit> {
  signal?.throwIfAborted();
  const result: Visit = { node, format: null, warnings: [], error: node.damage ?? null };
  try {
    result.format = await node.format();
    if (!result.error && (node.isFolder || result.format?.kind === 'container'))
      result.children = await node.children({ signal, onWarning: (warning) => result.warnings.push(warning) });
  } catch (error) {
    if (!(error instanceof CrikitError) || (error instanceof TreeLimitError && !node.file.parent)) throw error;
    result.error = error;
  }
  return result;
}

/** Yields a node and all that is below it, each before its children. */
export async function* visitAll(
  node: TreeNode,
  { signal, isLeftOut }: TaskOptions & { isLeftOut?: (node: TreeNode) => Promise<boolean> },
): AsyncGenerator<Visit, void, void> {
  const waiting = [node];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (await isLeftOut?.(next).catch(() => false)) continue;
    const found = await visit(next, signal);
    yield found;
    for (const child of found.children?.toReversed() ?? []) waiting.push(child);
  }
}

/** Every sound at or below a node. */
export async function soundsBelow(node: TreeNode, options: TaskOptions): Promise<TreeNode[]> {
  const sounds: TreeNode[] = [];
  for await (const found of visitAll(node, options))
    if (found.format?.kind === 'audio' && !found.error) sounds.push(found.node);
  return sounds;
}

/** Yields every file inside a file or a folder, through containers at any depth. A file that is no container yields itself. */
export async function* walk(input: TreeInput, options: OpenOptions = {}): AsyncGenerator<TreeFile> {
  checkFacadeOptions(options);
  const start = openTree(input, options);
  const depth = start.trail.length;
  for await (const { node, format, children, warnings, error } of visitAll(start, options)) {
    for (const warning of warnings) options.onWarning?.(warning);
    if (children) continue;
    const trail = node.trail.slice(depth);
    const [indexes, names] = [trail.flatMap(({ entry }) => entry?.index ?? []), trail.map(({ name }) => name)];
    yield { indexes, names, source: node.source, format, subkey: node.subkey, error, node };
  }
}

/** The files at or below a node, without looking into them. A folder that cannot be listed counts as one. */
export async function filesBelow(node: TreeNode): Promise<TreeNode[]> {
  const children = node.isFolder ? await node.children().catch(() => null) : null;
  if (!children) return [node];
  const files: TreeNode[][] = [];
  for (const child of children) files.push(await filesBelow(child));
  return files.flat();
}
