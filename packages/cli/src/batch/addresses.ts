import { CrikitError } from '@crikit/core';
import type { TreeNode } from 'crikit';
import { openPaths } from 'crikit/node';

/** A node as plain data: its file on disk, and the index of its entry at each level inside that. */
export interface Address {
  path: string;
  indexes: readonly number[];
  subkey: number | undefined;
}

/** On the thread that made an address, it leads straight back. */
const ownNodes = new WeakMap<Address, TreeNode>();

export function addressOf(node: TreeNode): Address {
  const address = { path: node.file.location ?? '', indexes: node.indexes, subkey: node.file.subkey };
  ownNodes.set(address, node);
  return address;
}

/** The containers that the last jobs were in. Reopening one for each sound would take quadratic time. */
const recent = new Map<string, TreeNode>();
const RECENT_FILES = 4;
const openers = new Map<number | undefined, (path: string) => TreeNode>();

export async function locate(address: Address): Promise<TreeNode> {
  const { path, indexes, subkey } = address;
  const own = ownNodes.get(address);
  if (own) return own;
  const open = openers.get(subkey) ?? openPaths({ subkey });
  openers.set(subkey, open);
  let node: TreeNode | undefined = recent.get(path) ?? open(path);
  if (indexes.length > 0) recent.set(path, node);
  if (recent.size > RECENT_FILES) recent.delete([...recent.keys()][0]);
  for (const index of indexes) node = await node?.childAt(index);
  if (!node) throw new CrikitError('io', `${path} changed while it was being read`);
  return node;
}
