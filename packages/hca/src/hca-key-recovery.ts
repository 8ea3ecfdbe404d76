import type { ByteInput, TaskOptions } from '@crikit/core';
import { checkArgument, checkOptions, instanceOf } from '@crikit/core/internal';

/** A file to search, and the subkey of the bank that it is in. */
export interface HcaKeySource {
  readonly input: ByteInput;
  readonly subkey?: number;
}

/** The options of a search for keys. */
export interface HcaKeySearchOptions extends TaskOptions {
  /** Keys found in other files of the same game, to try first. Text that is no 64-bit code is passed over. */
  knownKeys?: readonly (string | bigint)[];
}

/** The key of a group of files. */
export interface HcaKeyFinding {
  /** The files, by their place in the list that was searched. */
  readonly members: readonly number[];
  /** The cipher. */
  readonly cipher: 56;
  /** The key in decimal, which opens each member together with that member's subkey. Empty if none was found. */
  readonly keys: readonly string[];
  /** How many keys are known to fit, not counting apart those that give the members the same tables. */
  readonly fitCount: number;
  /**
   * `settled`: the members' tables are certain. `too-short`: there are too few frames, and a key that is given may
   * garble them. `none`: there are enough and no key was found, or the files are not encrypted or cannot be read.
   */
  readonly verdict: 'settled' | 'too-short' | 'none';
  /**
   * Whether the key is the game's own, which opens its other banks too. Odd subkeys hide some top bits of that, and then
   * the key is only sure to suit the members. The top 8 bits of a game's 64 have no effect, and are never found.
   */
  readonly isGameKey: boolean;
}

/**
 * Finds the keys of files under cipher 56 from the files alone. They may have several keys among them, and each is in
 * exactly one finding. Short files of one subkey are pooled, and each key that is found is tried on all the rest.
 */
export async function recoverHcaKeys(
  files: readonly HcaKeySource[],
  options: HcaKeySearchOptions = {},
): Promise<HcaKeyFinding[]> {
  checkArgument('files', files, instanceOf(Array));
  checkOptions(options);
  const { Recovery } = await import('./recovery/recovery.js');
  return new Recovery(options).run(files);
}
