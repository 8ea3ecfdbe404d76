import type { TaskOptions } from '@crikit/core';
import { CrikitError, type TreeNode } from 'crikit';
import { type FoundKey, Keyring, type KeyResult } from 'crikit/internal';
import { givenKeys, nodeAt, pathOf, reopen, root } from './workspace.js';

/** The tree is opened anew whenever a file is added, and forgets what it has found. */
const settled = new Set<string>();

/** The keys of those of some sounds that need one: typed, known from other sounds, or recovered from all that is open. */
export async function keysOf(sounds: readonly TreeNode[], task: TaskOptions): Promise<Map<TreeNode, KeyResult>> {
  const keyring = new Keyring([root()], { signal: task.signal, onProgress: task.onProgress, keys: givenKeys });
  for (const key of settled) keyring.remember(key);
  const results = await keyring.unlock(sounds, () => ({ onWarning: task.onWarning }), true);
  for (const result of results.values())
    if (!(result instanceof Error) && result.rivals === undefined) settled.add(result.key);
  return results;
}

/** Undefined if the sound needs none. Throws if it needs one that cannot be found. */
export async function keyOf(sound: TreeNode, task: TaskOptions): Promise<FoundKey | undefined> {
  const result = (await keysOf([sound], task)).get(sound);
  if (result instanceof CrikitError) throw result;
  return result;
}

/** Takes a typed key if it opens a sound, or the masked movie that a stream is in. */
export async function useKey(node: TreeNode, key: string): Promise<void> {
  if (node.damage?.code !== 'key') await new Keyring([node], { key }).keyOf(node);
  givenKeys.push(key);
  reopen();
  const { damage } = await nodeAt(pathOf(node));
  if (!damage) return;
  givenKeys.pop();
  reopen();
  throw damage;
}
