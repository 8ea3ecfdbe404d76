import type { ByteSource } from '@crikit/core';
import { openTree, type TreeNode } from './node.js';

/** The files that a container takes entries from, such as a bank's AWBs. Their sounds are reached through it. */
export async function companionsOf(node: TreeNode): Promise<ByteSource[]> {
  const { companions = [] } = await node.container();
  const sources = await Promise.all(companions.map(async (name) => node.place.findSibling?.(name)));
  return sources.flatMap((source) => source ?? []);
}

const claims = new WeakMap<readonly TreeNode[], Promise<Set<ByteSource>>>();

async function findClaims(siblings: readonly TreeNode[]): Promise<Set<ByteSource>> {
  const claimed = new Set<ByteSource>();
  for (const node of siblings) {
    const hasCompanions = (await node.format().catch(() => null))?.hasCompanions;
    for (const source of hasCompanions ? await companionsOf(node).catch(() => []) : []) claimed.add(source);
  }
  return claimed;
}

/** Whether a file is the companion of another beside it. */
export async function isClaimed(node: TreeNode): Promise<boolean> {
  if (!node.parent || !(await node.format())?.isCompanion) return false;
  const siblings = await node.parent.children();
  const found = claims.get(siblings) ?? findClaims(siblings);
  claims.set(siblings, found);
  return (await found).has(node.source);
}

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
