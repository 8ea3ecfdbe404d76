import type { TaskOptions } from '@crikit/core';
import {
  type Audio,
  type ByteSource,
  chooseKey,
  CrikitError,
  detect,
  type KeyFinding,
  openAudio,
  recoverKeys,
  walk,
} from 'crikit';
import { parentOf, rootOf } from '../logic/paths.js';
import type { NodePath } from '../protocol.js';
import { nodeAt, rootPaths, type TreeNode } from './file-tree.js';

/** Every key that was typed or recovered, the latest first. A game has few, so each is tried on every locked sound. */
let keys: string[] = [];

function remember(key: string): void {
  keys = [key, ...keys.filter((other) => other !== key)];
}

async function checkKey({ source, options }: TreeNode, key: string): Promise<void> {
  const audio = await openAudio(source, { ...options, key });
  await audio.chunks({ end: 1 })[Symbol.asyncIterator]().next();
}

/** The known key that opens an encrypted sound. */
async function knownKeyFor(node: TreeNode): Promise<string | undefined> {
  for (const key of keys) {
    try {
      await checkKey(node, key);
      return key;
    } catch (error) {
      if (!(error instanceof CrikitError)) throw error;
    }
  }
  return undefined;
}

/** Opens a sound with the known key that fits it, if it needs one and there is one. */
export async function openSound(node: TreeNode, task: TaskOptions): Promise<{ audio: Audio; key?: string }> {
  const plain = await openAudio(node.source, node.options);
  const key = plain.cipher === null ? undefined : await knownKeyFor(node);
  return { audio: await openAudio(node.source, { ...node.options, ...task, key }), key };
}

/** The known key of any file. Undefined if it needs none, or is no sound that opens. */
export async function keyOf(node: TreeNode): Promise<string | undefined> {
  if ((await detect(node.source))?.kind !== 'audio') return undefined;
  return (await openSound(node, {}).catch(() => null))?.key;
}

/** Adds a key, or throws if it does not open the sound. */
export async function useKey(path: NodePath, key: string): Promise<void> {
  await checkKey(await nodeAt(path), key);
  remember(key);
}

/** The sounds that probably share a key with this one: those of its archive, or all that are open. */
export async function soundsAround(path: NodePath, { signal }: TaskOptions): Promise<ByteSource[]> {
  const sounds: ByteSource[] = [];
  for (const root of parentOf(path) === '' ? rootPaths() : [rootOf(path)]) {
    const { source, options } = await nodeAt(root);
    for await (const file of walk(source, { ...options, signal }))
      if (file.format?.kind === 'audio' && !file.error) sounds.push(file.source);
  }
  return sounds;
}

/** Recovers a sound's key. Other sounds are brought in only if its own evidence does not settle it. */
export async function recoverKey(path: NodePath, task: TaskOptions): Promise<void> {
  const { source } = await nodeAt(path);
  let finding: KeyFinding | undefined = (await recoverKeys([source], task)).at(0);
  if (finding && finding.verdict !== 'settled') {
    const pooled = await recoverKeys([source, ...(await soundsAround(path, task))], task);
    finding = pooled.find(({ members }) => members.includes(0));
  }
  if (!finding) throw new CrikitError('key', 'only ADX and AHX give their keys away; this one has to be typed in');
  remember(chooseKey(finding, task));
}

/** Recovers and keeps every key that a group of sounds gives away. */
export async function recoverAllKeys(sounds: readonly ByteSource[], task: TaskOptions): Promise<void> {
  for (const finding of await recoverKeys(sounds, task))
    if (finding.verdict === 'settled' || finding.verdict === 'several') remember(chooseKey(finding, task));
}
