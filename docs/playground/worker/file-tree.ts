import type { TaskOptions } from '@crikit/core';
import { type ByteSource, type Container, CrikitError, entryOptions, openContainer, type OpenOptions } from 'crikit';
import { childOf, indexesOf, isWithin, parentOf } from '../logic/paths.js';
import type { DroppedFile, Listed, NodePath } from '../protocol.js';
import { blobSource } from './blobs.js';

export type Version = 'original' | 'current';

/** A file anywhere in the tree, with what it takes to open it. */
export interface TreeNode {
  source: ByteSource;
  options: OpenOptions;
  damage?: CrikitError;
}

interface Root {
  name: string;
  folder: string;
  original: Blob;
  current: Blob;
}

const roots: Root[] = [];
const containers: Record<Version, Map<NodePath, Container>> = { original: new Map(), current: new Map() };

export function addFiles(files: readonly DroppedFile[]): Listed[] {
  return files.map(({ folder, file }) => {
    const index = roots.push({ name: file.name, folder, original: file, current: file }) - 1;
    return { path: String(index), name: folder + file.name, size: file.size };
  });
}

export const rootAt = (path: NodePath): Readonly<Root> => roots[indexesOf(path)[0]];
export const rootPaths = (): NodePath[] => roots.map((_root, index) => String(index));

/** Gives an opened file new bytes. Its original stays, to compare with and to go back to. */
export function setRoot(root: NodePath, current: Blob): void {
  roots[Number(root)].current = current;
  for (const path of containers.current.keys()) if (isWithin(path, root)) containers.current.delete(path);
}

/** A file of this name in the same folder, or else in any: a bank and its waves may be dropped one at a time. */
function findSibling(folder: string, name: string): ByteSource | null {
  const named = roots.filter((root) => root.name.toLowerCase() === name.toLowerCase());
  const sibling = named.findLast((root) => root.folder === folder) ?? named.at(-1);
  return sibling ? blobSource(sibling.current) : null;
}

export async function nodeAt(path: NodePath, version: Version = 'current'): Promise<TreeNode> {
  const parent = parentOf(path);
  if (parent === '') {
    const { name, folder, [version]: blob } = rootAt(path);
    return {
      source: blobSource(blob),
      options: { name, findSibling: (wanted) => Promise.resolve(findSibling(folder, wanted)) },
    };
  }
  const container = await containerAt(parent, {}, version);
  const entry = container.entries.at(indexesOf(path).at(-1) ?? 0);
  if (!entry?.source) throw entry?.damage ?? new CrikitError('argument', 'this slot is empty');
  const { options } = await nodeAt(parent, version);
  return { source: entry.source, options: entryOptions(container, entry, options), damage: entry.damage };
}

export async function containerAt(path: NodePath, task: TaskOptions, version: Version = 'current'): Promise<Container> {
  const known = containers[version].get(path);
  if (known) return known;
  const blob = rootAt(path)[version];
  const { source, options } = await nodeAt(path, version);
  const container = await openContainer(source, { ...options, ...task });
  // An edit may have finished while it was being read.
  if (blob === rootAt(path)[version]) containers[version].set(path, container);
  return container;
}

/** Lists a container afresh, since a file that it was missing may have been opened in the meantime. */
export async function listEntries(path: NodePath, task: TaskOptions): Promise<Listed[]> {
  if (containers.current.get(path)?.format === 'acb') containers.current.delete(path);
  return (await containerAt(path, task)).entries.map(({ index, name, id, source }) => ({
    path: childOf(path, index),
    name: name?.trim() ? name : (id ?? `Entry ${index}`),
    size: source?.size ?? null,
  }));
}
