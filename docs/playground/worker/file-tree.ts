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
  /** The files that its edits have changed too, such as a bank's AWBs. */
  companions: Set<Root>;
}

type Version = 'original' | 'current';

const roots: Root[] = [];
const trees = new WeakMap<Blob, TreeNode>();

export const rootAt = (path: NodePath): Root => roots[indexesOf(path)[0]];

/** A file of this name in the same folder, or else in any: a bank and its waves may be dropped one at a time. */
function rootBeside({ folder }: Root, name: string): Root | undefined {
  const named = roots.filter((root) => root.name.toLowerCase() === name.toLowerCase());
  return named.findLast((root) => root.folder === folder) ?? named.at(-1);
}

function treeOf(root: Root, version: Version = 'current'): TreeNode {
  const blob = root[version];
  const findSibling = (name: string): Promise<ByteSource | null> => {
    const sibling = rootBeside(root, name);
    return Promise.resolve(sibling ? treeOf(sibling, blob === root.current ? 'current' : 'original').source : null);
  };
  const listSiblings = (): Promise<string[]> => Promise.resolve(roots.map(({ name }) => name));
  const tree = trees.get(blob) ?? openTree(blobSource(blob), { name: root.name, findSibling, listSiblings });
  trees.set(blob, tree);
  return tree;
}

/** Gives a file its new bytes, and those that change with it theirs. */
export function update(root: Root, bytes: Blob, companions: ReadonlyMap<string, Blob>): void {
  root.current = bytes;
  for (const [name, current] of companions) {
    const companion = rootBeside(root, name);
    if (companion) root.companions.add(Object.assign(companion, { current }));
  }
}

export function revert(root: Root): void {
  for (const file of [root, ...root.companions]) file.current = file.original;
  root.companions.clear();
}

export const companionPaths = (root: Root): NodePath[] =>
  [...root.companions].map((file) => String(roots.indexOf(file)));

export const allTrees = (): TreeNode[] => roots.map((root) => treeOf(root));

export function addFiles(files: readonly DroppedFile[]): Listed[] {
  // One of them may be what a bank was missing.
  for (const tree of allTrees()) tree.close();
  return files.map(({ folder, file }) => {
    const index = roots.push({ name: file.name, folder, original: file, current: file, companions: new Set() }) - 1;
    return { path: String(index), name: folder + file.name, size: file.size };
  });
}

export async function nodeAt(path: NodePath, version?: Version): Promise<TreeNode> {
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
