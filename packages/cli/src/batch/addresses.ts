import { CrikitError, sliceSource } from '@crikit/core';
import { readSmallFile } from '@crikit/core/node/internal';
import { openTree, type TreeNode } from 'crikit';
import { openPaths } from 'crikit/node';

const OWN_NODE = Symbol();

/** A node as plain data: its file on disk, and the index of its entry at each level inside that. */
export interface Address {
  path: string;
  indexes: readonly number[];
  subkey: number | undefined;
  keys: readonly string[] | undefined;
  /** Where its bytes lie in the file. A worker that is told this need not open and keep an index of thousands. */
  range?: { offset: number; size: number };
  /** Its size, if it can be decoded from its bytes and its subkey alone. */
  size?: number;
  /** On the thread that made the address, it leads straight back. A message to a worker drops it. */
  [OWN_NODE]?: TreeNode;
}

/** Where a node starts in its file, if it lies there in one piece. */
function offsetOf({ entry, owner }: TreeNode): number {
  return entry && owner ? offsetOf(owner) + (entry.offset ?? NaN) : 0;
}

/** @param needsTree Whether the job may look at what is around the node, as a search for its key does. */
export function addressOf(node: TreeNode, needsTree = false): Address {
  const offset = offsetOf(node);
  // What a bank says of a sound bears on how it is read and replaced.
  const isInBank = node.trail.some(({ entry }) => entry?.waveId !== undefined || entry?.foreignCodec !== undefined);
  const isAlone = node.entry !== null && !needsTree && !isInBank && !node.damage && !Number.isNaN(offset);
  const range = isAlone ? { offset, size: node.source.size } : undefined;
  return {
    path: node.file.location ?? '',
    indexes: node.indexes,
    subkey: node.file.subkey,
    keys: node.root.place.keys,
    range,
    size: isAlone || (!node.entry && !needsTree) ? node.source.size : undefined,
    [OWN_NODE]: node,
  };
}

/** The containers that the last jobs were in. Reopening one for each sound would take quadratic time. */
const recent = new Map<string, TreeNode>();
const RECENT_FILES = 4;
const openers = new Map<number | undefined, (path: string) => TreeNode>();

export async function locate(address: Address): Promise<TreeNode> {
  const { path, indexes, subkey, keys, range, [OWN_NODE]: own } = address;
  if (own) return own;
  const open = openers.get(subkey) ?? openPaths({ subkey, keys });
  openers.set(subkey, open);
  let node: TreeNode | undefined = recent.get(path) ?? open(path);
  if (indexes.length > 0) recent.set(path, node);
  if (recent.size > RECENT_FILES) recent.delete([...recent.keys()][0]);
  if (range && indexes.length > 0)
    return openTree(sliceSource(node.source, range.offset, range.size), { subkey, keys });
  for (const index of indexes) node = await node?.childAt(index);
  if (!node) throw new CrikitError('io', `${path} changed while it was being read`);
  return node;
}

/** The bytes of a sound that needs nothing around it, if they fit in `room`. */
export async function readShort(address: Address, room: Uint8Array): Promise<Uint8Array | null> {
  const { path, indexes, size } = address;
  if (size === undefined || size >= room.length) return null;
  return indexes.length === 0 ? readSmallFile(path, size, room) : (await locate(address)).source.read(0, size, room);
}
