import type { TreeNode } from 'crikit';
import { type KeyResult, Keyring } from 'crikit/internal';
import { interruptible } from '../files/cleanup.js';
import { labelOf } from '../files/inputs.js';
import { withProgress } from '../progress.js';
import { labelOfMany, reportAbout } from '../terminal.js';

/** Finds the keys of the sounds that need one, each key once. */
export async function findKeys(sounds: readonly TreeNode[], keys?: string[]): Promise<Map<TreeNode, KeyResult>> {
  const roots = [...new Set(sounds.map(({ root }) => root))];
  if (roots.length === 0) return new Map();
  return withProgress('Finding keys', (onProgress) =>
    new Keyring(roots, { keys, signal: interruptible, onProgress }).unlock(sounds, (members) =>
      reportAbout(labelOfMany(labelOf(members[0]), members.length)),
    ),
  );
}
