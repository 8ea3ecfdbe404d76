import type { Entry } from '@crikit/core';
import type { OpenOptions } from '../format.js';

/** Tells the user what key the given entries need once they are outside their bank. */
export function noteEffectiveKeys(entries: readonly Entry[], options: OpenOptions): Promise<void> {
  for (const subkey of new Set(entries.map((entry) => entry.subkey))) {
    if (subkey) options.onNote?.(`the bank mixes the subkey ${subkey} into the game's key`);
  }
  return Promise.resolve();
}
