import type { TaskOptions } from '@crikit/core';
import { type ByteSource, CrikitError, openTree, type TreeNode } from 'crikit';
import { childOf, indexesOf } from '../logic/paths.js';
import type { DroppedFile, Listed, NodePath } from '../protocol.js';
import { blobSource } from './blobs.js';

/** A dropped file. Its original stays, to compare with and to go back to. */
interface Root {
  name: string;
  folder: string;
  original: Blob;
  current: Blob;
}

const roots: Root[] = [];
const trees = new WeakMap<Blob, TreeNode>();

export const rootAt = (path: NodePath): Root => roots[indexesOf(path)[0]];

/** A file of this name in the same folder, or else in any: a bank and its waves may be dropped one at a time. */
function findSibling(folder: string, name: string): ByteSource | null {
  const named = roots.filter((root) => root.name.toLowerCase() === name.toLowerCase());
  const sibling = named.findLast((root) => root.folder === folder) ?? named.at(-1);
  return sibling ? treeOf(sibling).source : null;
}

function treeOf(root: Root, version: 'original' | 'current' = 'current'): TreeNode {
  const tree =
    trees.get(root[version]) ??
    openTree(blobSource(root[version]), {
      name: root.name,
      findSibling: (name) => Promise.resolve(findSibling(root.folder, name)),
      listSiblings: () => Promise.resolve(roots.map(({ name }) => name)),
    });
  trees.set(root[version], tree);
  return tree;
}

export const allTrees = (): TreeNode[] => roots.map((root) => treeOf(root));

export function addFiles(files: readonly DroppedFile[]): Listed[] {
  // One of them may be what a bank was missing.
  for (const tree of allTrees()) tree.close();
  return files.map(({ folder, file }) => {
    const index = roots.push({ name: file.name, folder, original: file, current: file }) - 1;
    return { path: String(index), name: folder + file.name, size: file.size };
  });
}

export async function nodeAt(path: NodePath, version?: 'original' | 'current'): Promise<TreeNode> {
  let node: TreeNode | undefined = treeOf(rootAt(path), version);
  for (const index of indexesOf(path).slice(1)) node = await node?.childAt(index);
  if (!node) throw new CrikitError('argument', 'this slot is empty');
  return node;
}

export async function listEntries(path: NodePath, task: TaskOptions): Promise<Listed[]> {
  return (await (await nodeAt(path)).container(task)).entries.map(({ index, name, id, source }) => ({
    path: childOf(path, index),
    name: name?.trim() ? name : (id ?? `Entry ${index}`),
    size: source?.size ?? null,
  }));
}
