// The opened files, as one tree. Its top is a folder, so that a bank finds an AWB that was dropped by itself.
import { type ByteSource, CrikitError, FileNamer, openTree, type TreeFolder, type TreeNode } from 'crikit';
import { splitExtension } from 'crikit/internal';
import { childOf, parentOf } from '../logic/paths.js';
import type { DroppedFile, NodePath } from '../protocol.js';
import { blobSource } from './blobs.js';

type Items = Map<string, ByteSource | Items>;

const top: Items = new Map();
/** The keys that the user has typed. */
export const givenKeys: string[] = [];
let tree: TreeNode | undefined;
const childrenByName = new WeakMap<readonly TreeNode[], Map<string, TreeNode>>();

export const toFolder = (items: Items): TreeFolder => ({
  list: () =>
    Promise.resolve(
      [...items].map(([name, content]) => ({ name, content: content instanceof Map ? toFolder(content) : content })),
    ),
});

export function gather(files: readonly DroppedFile[]): Items {
  const items: Items = new Map();
  for (const { folder, file } of files) {
    let inner = items;
    for (const name of folder.split('/').filter(Boolean)) {
      const found = inner.get(name);
      inner.set(name, (inner = found instanceof Map ? found : (new Map() as Items)));
    }
    inner.set(file.name, blobSource(file));
  }
  return items;
}

export const root = (): TreeNode => (tree ??= openTree(toFolder(top), { keys: givenKeys }));

/** What a file holds may depend on those beside it and on the keys, so a change to either has it all read again. */
export function reopen(): void {
  tree = undefined;
}

export function addFiles(files: readonly DroppedFile[]): NodePath[] {
  const namer = new FileNamer();
  for (const name of top.keys()) namer.take(...splitExtension(name));
  reopen();
  return [...gather(files)].map(([wanted, content]) => {
    const name = top.has(wanted) ? namer.take(...splitExtension(wanted)) : wanted;
    top.set(name, content);
    return name;
  });
}

export function closeFile(path: NodePath): void {
  top.delete(path);
  reopen();
}

export const pathOf = ({ trail }: TreeNode): NodePath => trail.map(({ name }) => name).join('/');

/** An empty slot has no node. No file in a container has a colon in its name. */
export const slotPath = (container: NodePath, index: number): NodePath => childOf(container, `:${index}`);

export async function slotAt(path: NodePath): Promise<{ container: TreeNode; index: number } | undefined> {
  const index = /\/:(\d+)$/.exec(path)?.[1];
  const container = index === undefined ? undefined : await nodeAt(parentOf(path));
  return container && !container.isFolder ? { container, index: Number(index) } : undefined;
}

export async function nodeAt(path: NodePath): Promise<TreeNode> {
  let node = root();
  for (const name of path === '' ? [] : path.split('/')) {
    const children = await node.children();
    const byName = childrenByName.get(children) ?? new Map(children.map((child) => [child.name, child]));
    childrenByName.set(children, byName);
    const child = byName.get(name);
    if (!child) throw new CrikitError('argument', `${path} is no longer open`);
    node = child;
  }
  return node;
}
