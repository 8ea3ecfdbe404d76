import { type ByteSource, CrikitError, plural, type TaskOptions } from '@crikit/core';
import { checkArgument, instanceOf } from '@crikit/core/internal';
import { notSupported } from '../detect.js';
import type { FormatHandler, KeyFinding } from '../format.js';
import { checkFacadeOptions } from '../option-rules.js';
import { openTree, type TreeInput, type TreeNode } from '../tree/node.js';

/** An encrypted file whose key can be tested and searched for. */
export interface LockedPart {
  handler: FormatHandler;
  source: ByteSource;
  subkey: number | undefined;
  /** Set if it decodes without its key, which then matters only for what replaces it. */
  isSilent: boolean;
}

/** The encrypted files that a sound consists of: itself, or an AIX's layers. */
export async function lockedParts(node: TreeNode): Promise<LockedPart[]> {
  try {
    if (!(await node.probe()).mayBeEncrypted) return [];
    const { handler } = await node.identify();
    if (handler.fitKey) {
      const needsKey = (await node.audio()).cipher !== null && (await (handler.needsKey?.(node.source) ?? true));
      return needsKey === false ? [] : [{ handler, source: node.source, subkey: node.subkey, isSilent: !needsKey }];
    }
    const parts: LockedPart[] = [];
    for (const child of await node.children()) parts.push(...(await lockedParts(child)));
    return parts;
  } catch (error) {
    // A file that does not open is no evidence. Whoever decodes it reports why.
    if (error instanceof CrikitError && error.code !== 'io') return [];
    throw error;
  }
}

export const isUsable = ({ verdict }: KeyFinding): boolean => verdict === 'settled' || verdict === 'several';

/** Recovers the keys of sounds that are given by their parts. */
export async function recoverFromParts(sounds: readonly LockedPart[][], options: TaskOptions): Promise<KeyFinding[]> {
  const groups = new Map<FormatHandler, (LockedPart & { sound: number })[]>();
  for (const [sound, parts] of sounds.entries())
    for (const part of parts)
      if (!groups.get(part.handler)?.push({ ...part, sound })) groups.set(part.handler, [{ ...part, sound }]);

  // ADX goes first: its evidence is the stronger, and AHX voices share its keys.
  const ordered = [...groups].sort(([a], [b]) => Number(!a.recoverKeyFromPlain) - Number(!b.recoverKeyFromPlain));
  const findings: KeyFinding[] = [];
  for (const [handler, group] of ordered) {
    const knownKeys = findings.filter(isUsable).flatMap(({ keys }) => keys);
    for (const finding of (await handler.recoverKeys?.(group, { ...options, knownKeys })) ?? [])
      findings.push({ ...finding, members: [...new Set(finding.members.map((member) => group[member].sound))] });
  }
  return findings;
}

/**
 * Recovers keys from ciphertext alone. Sounds that share a key are pooled, and each key is searched for once. Sounds
 * that are not encrypted, or whose cipher cannot be searched, are in no finding.
 */
export async function recoverKeys(sounds: readonly TreeInput[], options: TaskOptions = {}): Promise<KeyFinding[]> {
  checkArgument('sounds', sounds, instanceOf(Array));
  checkFacadeOptions(options);
  const parts: LockedPart[][] = [];
  for (const input of sounds) parts.push(await lockedParts(openTree(input)));
  return recoverFromParts(parts, options);
}

/** Recovers a key from an encrypted file and the same file unencrypted. */
export async function recoverKeyFromPlain(
  encrypted: TreeInput,
  plain: TreeInput,
  options: TaskOptions = {},
): Promise<KeyFinding> {
  checkFacadeOptions(options);
  const node = openTree(encrypted);
  const { format, handler } = await node.identify();
  if (!handler.recoverKeyFromPlain) throw notSupported('using known plaintext for', format);
  return handler.recoverKeyFromPlain(node.source, openTree(plain).source, options);
}

/** A finding's best key. It is reported, with a warning if others fit too; if the finding is of no use, this throws. */
export function chooseKey(finding: KeyFinding, options: TaskOptions = {}): string {
  checkFacadeOptions(options);
  const { cipher, keys, fitCount, verdict } = finding;
  const hint = { code: 'pool-keys' } as const;
  if (!isUsable(finding)) {
    const cause =
      verdict === 'none'
        ? 'no key fits it'
        : `it is too short to tell the key${fitCount > 1 ? `: ${fitCount} or more fit` : ''}`;
    throw new CrikitError('key', `the audio is encrypted with cipher ${cipher}, and ${cause}`, { hint });
  }
  options.onNote?.(
    `recovered the cipher ${cipher} key ${keys[0]}${finding.isGameKey === false ? ", which may not open the game's other banks" : ''}`,
  );
  if (verdict === 'several') {
    const reason = `${plural(fitCount, 'key')} fit, and the evidence does not settle which; ${keys[0]} is the likeliest`;
    options.onWarning?.(new CrikitError('key', reason, { hint }));
  }
  return keys[0];
}
