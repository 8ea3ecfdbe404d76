import { type ByteSource, CrikitError } from '@crikit/core';
import { openTree, type TreeNode } from './node.js';

/** The files that a container takes entries from, such as a bank's AWBs. Their sounds are reached through it. */
export async function companionsOf(node: TreeNode): Promise<ByteSource[]> {
  const { companions = [] } = await node.container();
  const sources = await Promise.all(companions.map(async (name) => node.place.findSibling?.(name)));
  return sources.flatMap((source) => source ?? []);
}

/** A container's companion as a node. Beside a root it is a root of its own, under the name that it really has. */
export async function companionNode(node: TreeNode, name: string): Promise<TreeNode> {
  const { findSibling, listSiblings } = node.place;
  const source = await findSibling?.(name);
  if (!source) throw new CrikitError('io', `${name} is gone`);
  const names = node.parent ? [] : ((await listSiblings?.()) ?? []);
  const realName = names.includes(name)
    ? name
    : (names.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name);
  return (await node.sibling(name)) ?? openTree(source, { findSibling, listSiblings, name: realName });
}

const claims = new WeakMap<readonly TreeNode[], Promise<Map<ByteSource, TreeNode[]>>>();

async function findClaims(siblings: readonly TreeNode[]): Promise<Map<ByteSource, TreeNode[]>> {
  const claimed = new Map<ByteSource, TreeNode[]>();
  for (const node of siblings) {
    const hasCompanions = (await node.format().catch(() => null))?.hasCompanions;
    for (const source of hasCompanions ? await companionsOf(node).catch(() => []) : [])
      claimed.set(source, [...(claimed.get(source) ?? []), node]);
  }
  return claimed;
}

/** The files in the same tree whose companion this one is. */
export async function claimantsOf(node: TreeNode): Promise<TreeNode[]> {
  if (!node.parent || !(await node.format())?.isCompanion) return [];
  const siblings = await (node.owner?.entryNodes() ?? node.parent.children());
  const found = claims.get(siblings) ?? findClaims(siblings);
  claims.set(siblings, found);
  return (await found).get(node.source) ?? [];
}

/** Whether a file is the companion of another beside it. */
export const isClaimed = async (node: TreeNode): Promise<boolean> => (await claimantsOf(node)).length > 0;

/** The name of a file beside this one, and named like it, whose companion it is. */
export async function ownerBeside(node: TreeNode): Promise<string | undefined> {
  if (!(await node.format().catch(() => null))?.isCompanion) return undefined;
  const { place } = node;
  const own = node.name.toLowerCase();
  for (const name of (await place.listSiblings?.()) ?? []) {
    const source = own.startsWith(name.toLowerCase().split('.')[0]) && (await place.findSibling?.(name));
    const other = source ? openTree(source, { ...place, name }) : null;
    const mayOwn = other && (await other.format().catch(() => null))?.hasCompanions;
    if (mayOwn && (await companionsOf(other).catch((): ByteSource[] => [])).includes(node.source)) return name;
  }
  return undefined;
}
