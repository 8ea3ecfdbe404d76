import { type Audio, CrikitError } from '@crikit/core';
import { keyOf } from '../keys/keyring.js';
import { openTree, type TreeNode } from '../tree/node.js';
import type { EncodeOptions } from './settings.js';

/** Opens the sound that is to be encoded. One that crikit does not decode goes through `importAudio`, if there is one. */
export async function openInput(node: TreeNode, options: EncodeOptions): Promise<Audio> {
  const own = { ...options, subkey: undefined, keyPool: undefined, readThrough: true };
  try {
    // A given key may be meant for the output alone.
    return await node.audio({ ...own, key: (await keyOf(node, own, true))?.key });
  } catch (error) {
    if (!(error instanceof CrikitError) || error.code !== 'unsupported' || !options.importAudio) throw error;
    const imported = await options.importAudio(node, options);
    if (!imported) throw error;
    return openTree(imported).audio(own);
  }
}
