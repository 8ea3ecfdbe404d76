import { effectiveKeyCode, type Entry } from '@crikit/core';
import { keyCodesOf } from '@crikit/core/internal';
import type { OpenOptions } from '../format.js';

/** Tells the user what key the given entries need once they are outside their bank. */
export function noteEffectiveKeys(entries: readonly Entry[], { key, onNote }: OpenOptions): void {
  for (const subkey of new Set(entries.map((entry) => entry.subkey))) {
    if (!subkey) continue;
    const effective =
      key !== undefined && keyCodesOf(key).length > 0
        ? String(effectiveKeyCode(key, subkey))
        : `the game's key times ${effectiveKeyCode(1n, subkey)}, modulo 2^64; give --key to have it worked out`;
    onNote?.(
      `the bank has the subkey ${subkey}, so outside it the effective key of its encrypted files is ${effective}`,
    );
  }
}
