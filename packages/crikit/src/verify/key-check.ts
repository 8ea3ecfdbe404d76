import { CrikitError } from '@crikit/core';
import { firstFit, givenKeys, isFound, type KeyedOptions, Keyring } from '../keys/keyring.js';
import { lockedParts, recoverKeys } from '../keys/recovery.js';
import type { TreeNode } from '../tree/node.js';
import { differenceOf, noteOf, type Remark, remarkOfBreach, remarkOfError } from './findings.js';

/** The key to read a sound's samples with, if one is known to be right, and what testing it found. */
export interface KeyCheck {
  key?: string;
  remarks: Remark[];
}

/** `isAfterEdit` is set if the file was not asked about by name, and the given keys may be for other sounds than this. */
export type KeyCheckOptions = KeyedOptions & { isAfterEdit?: boolean };

const OTHER_KEY = 'it is encrypted with another key than the original, so the game plays noise';

/** Whether a sound has the key that its original is found to have. */
async function checkAgainstOriginal(sound: TreeNode, original: TreeNode, options: KeyedOptions): Promise<KeyCheck> {
  const result = (await new Keyring([original.root], { signal: options.signal }).unlock([original], () => ({}))).get(
    original,
  );
  if (isFound(result) && result.rivals === undefined) {
    const isSame = isFound(await firstFit(await lockedParts(sound), [result.key]));
    return isSame ? { key: result.key, remarks: [] } : { remarks: [differenceOf(OTHER_KEY, { code: 'encode-again' })] };
  }
  // Without a key, all that can be told is whether one could fit both.
  const findings = await recoverKeys([sound, original], { signal: options.signal });
  if (findings.length > 1 && findings.some(({ keys }) => keys.length > 0))
    return { remarks: [differenceOf(OTHER_KEY, { code: 'encode-again' })] };
  const doubt = new CrikitError('key', "the original's key is not settled, so whether this has the same is not known", {
    hint: { code: 'give-key' },
  });
  return { remarks: [remarkOfError(doubt, 'warning')] };
}

async function findKey(sound: TreeNode, original: TreeNode | null, options: KeyCheckOptions): Promise<KeyCheck> {
  const parts = await lockedParts(sound);
  const theirs = original ? await lockedParts(original) : [];
  const given = givenKeys(options);
  const ofOriginal = theirs.length > 0 ? await firstFit(theirs, given) : undefined;
  const fit = await firstFit(parts, isFound(ofOriginal) ? [ofOriginal.key] : given);
  if (ofOriginal instanceof CrikitError && isFound(fit))
    return {
      key: fit.key,
      remarks: [
        differenceOf('the key opens it and not the original, so the game plays noise', { code: 'encode-again' }),
      ],
    };
  if (isFound(fit)) return { key: fit.key, remarks: [] };
  if (fit && !options.isAfterEdit) return { remarks: [remarkOfError(fit)] };
  if (original && theirs.length > 0) return checkAgainstOriginal(sound, original, options);

  const keyring = new Keyring([sound.root], {});
  const found =
    parts.length > 0
      ? ((await keyring.fromKeyFile(sound, parts)).found ?? (await keyring.known(sound, parts)))
      : undefined;
  return found
    ? { key: found.key, remarks: [] }
    : { remarks: [noteOf('the audio is encrypted and no key was given, so its samples were not checked')] };
}

/** Tests an encrypted sound against the keys that were given, or else against its original's. */
export async function checkKey(
  sound: TreeNode,
  original: TreeNode | null,
  options: KeyCheckOptions,
): Promise<KeyCheck> {
  const { key, remarks } = await findKey(sound, original, options);
  for (const { handler, source, subkey } of key === undefined ? [] : await lockedParts(sound))
    remarks.push(...((await handler.checkKey?.(source, { key, subkey })) ?? []).map(remarkOfBreach));
  return { key, remarks };
}
