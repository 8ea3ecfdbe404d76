import { effectiveKeyCode } from '@crikit/core';
import { keyCodesOf } from '@crikit/core/internal';
import type { TreeNode } from '../tree/node.js';
import { givenKeys, type KeyedOptions } from './keyring.js';

/** Tells the user what key the given entries need once they are outside their bank. */
export function noteEffectiveKeys(entries: readonly TreeNode[], options: KeyedOptions): void {
  const subkeys = new Set(entries.flatMap(({ subkey }) => (subkey ? [subkey] : [])));
  const keys = givenKeys(options);
  if (subkeys.size === 0 && keys.length > 0)
    options.onNote?.('the files are copied as they are stored, encrypted or not, and need the same key outside');
  for (const subkey of subkeys) {
    const codes = keys.filter((key) => keyCodesOf(key).length > 0).map((key) => effectiveKeyCode(key, subkey));
    const either = codes.length > 0 ? `, or else the key ${codes.join(' or ')}` : '';
    options.onNote?.(`outside the bank, its encrypted files need the game's key with the subkey ${subkey}${either}`);
  }
}
