import type { TaskOptions } from '@crikit/core';
import { type Audio, CrikitError, openTree, type TreeNode } from 'crikit';
import { Keyring } from 'crikit/internal';
import { allTrees } from './file-tree.js';

/** Keys are remembered with a keyring's first tree. This one outlasts every file and every edit. */
const ANCHOR = openTree(new Uint8Array());

export const keyring = (task: TaskOptions = {}, key?: string): Keyring =>
  new Keyring([ANCHOR, ...allTrees()], { ...task, key });

/** Opens a sound with the known key that fits it, if it needs one and there is one. */
export async function openSound(node: TreeNode, task: TaskOptions): Promise<{ audio: Audio; key?: string }> {
  const key = (await keyring().known(node))?.key;
  return { audio: await node.audio({ ...task, key }), key };
}

/** The key that is certain to be a sound's. The library is left to judge a guess. */
export async function settledKeyOf(node: TreeNode): Promise<string | undefined> {
  const found = await keyring().known(node);
  return found?.rivals === undefined ? found?.key : undefined;
}

/** Has a sound's key recovered, or a typed one tried on it. A key that is certain is then tried on every other sound. */
export async function unlock(node: TreeNode, task: TaskOptions, typed?: string): Promise<void> {
  const found = await keyring(task, typed).keyOf(node);
  if (!found) throw new CrikitError('key', 'this sound does not give its key away, so it has to be typed in');
  if (found.rivals === undefined) keyring().remember(found.key);
}
