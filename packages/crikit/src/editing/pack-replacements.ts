// In an extracted folder, a user replaces a sound by copying new audio over its file, or by putting it beside that file
// under the same name.
import { CrikitError, latin1, type PackEntry, type ReportOptions, toSource } from '@crikit/core';
import { formatNamed } from '../detect.js';
import { originalFromForm } from '../encoding/original.js';
import { checkSettings, type EncodeOptions, settingsFor } from '../encoding/settings.js';
import type { Format } from '../format.js';
import { type FoundKey, givenKeys, isFound, Keyring, type KeyResult } from '../keys/keyring.js';
import { lockedParts } from '../keys/recovery.js';
import { splitExtension } from '../tree/file-names.js';
import { reportAbout } from '../tree/messages.js';
import { type FolderItem, openTree, type TreeNode } from '../tree/node.js';
import { adopt } from './adopt.js';
import { ApplyError, runApplyTask } from './apply.js';
import { childFor, type Failure } from './match.js';
import { encodeLike, openReplacement } from './prepare.js';
import type { Prepared } from './prepared.js';

/** A file of audio, and the entry that it is named after. */
export interface Replacement {
  slot: number;
  /** The file's own place among the entries, if it lies beside the entry's. */
  ownSlot: number | null;
  file: TreeNode;
  /** The entry's file, unless that has been overwritten or deleted. */
  original: TreeNode | null;
  format: Format;
  /** Set if the file has the entry's format, and only its cipher is not the entry's. */
  isCipherOnly?: boolean;
  /** Set if even that is the entry's, and only its key may be another. */
  isKeyOnly?: boolean;
}

/** The least that is taken for a WAV. */
const STAND_IN = /* @__PURE__ */ toSource(/* @__PURE__ */ latin1('RIFF\0\0\0\0WAVE'));

/** The entries' files as a tree, in which their keys are pooled. */
async function nodesOf(entries: readonly PackEntry[]): Promise<(TreeNode | null)[]> {
  const items = entries.flatMap(({ source, fileName, settings }) =>
    source ? { name: fileName ?? '', content: source, subkey: settings?.integer('subkey', 0, 0xffff) } : [],
  );
  const children = [...(await openTree({ list: () => Promise.resolve(items) }).children())].reverse();
  return entries.map(({ source }) => (source ? (children.pop() ?? null) : null));
}

/** The format that an entry's sound had when it was extracted. Older lists do not say, but the file's name does. */
function recordedFormat({ settings, fileName }: PackEntry, node: TreeNode | null): Format | undefined {
  const stated = settings?.object('sound')?.string('format');
  // Games misname files, so the name counts only against one that is no longer the size that was extracted.
  const isEdited = settings !== null && node?.source.size !== settings.integer('size');
  const format = formatNamed(stated ?? (isEdited ? splitExtension(fileName ?? '')[1].slice(1) : ''));
  return format?.kind === 'audio' ? format : undefined;
}

const isResized = ({ settings }: PackEntry, { source }: TreeNode): boolean =>
  (settings?.integer('size') ?? source.size) !== source.size;

/** Whether an entry's file is not encrypted as it was when it was extracted. */
async function hasOtherCipher({ settings }: PackEntry, node: TreeNode): Promise<boolean> {
  const form = settings?.object('sound');
  const cipher = form?.integer('cipher') ?? null;
  const looksUnchanged =
    node.source.size === settings?.integer('size') && (await node.probe()).mayBeEncrypted === (cipher !== null);
  if (!form || looksUnchanged) return false;
  return ((await lockedParts(node)).length > 0 ? (await node.audio()).cipher : null) !== cipher;
}

/** Finds the audio files that are named after an entry of another format. */
export async function findReplacements(entries: readonly PackEntry[], hasManifest: boolean): Promise<Replacement[]> {
  const nodes = await nodesOf(entries);
  const formats = await Promise.all(nodes.map(async (node) => (await node?.format()) ?? null));
  const isSource = (slot: number): boolean => formats[slot]?.isSource === true || formats[slot]?.isMedia === true;
  const isEntry = (slot: number): boolean => (hasManifest ? entries[slot].settings !== null : !isSource(slot));
  const found: Replacement[] = [];
  const targets = new Map<string, Omit<Replacement, 'ownSlot' | 'file'>>();
  const sounds: FolderItem[] = [];
  for (const [slot, entry] of entries.entries()) {
    const [node, own] = [nodes[slot], formats[slot]];
    const format = isEntry(slot) ? (recordedFormat(entry, node) ?? own) : null;
    if (format?.kind !== 'audio') continue;
    const isOverwritten = node !== null && own?.id !== format.id && (own?.kind === 'audio' || isSource(slot));
    const target = { slot, format, original: isOverwritten ? null : node };
    if (isOverwritten) found.push({ ...target, ownSlot: null, file: node });
    const hasOwnCipher = node && own?.id === format.id && !(await hasOtherCipher(entry, node));
    const isKeyOnly =
      hasOwnCipher && entry.settings?.object('sound')?.integer('cipher') !== undefined && isResized(entry, node);
    if (node && own?.id === format.id && (!hasOwnCipher || isKeyOnly))
      found.push({
        ...target,
        ownSlot: null,
        file: node,
        original: null,
        isCipherOnly: true,
        isKeyOnly: isKeyOnly === true,
      });
    targets.set(entry.fileName ?? '', target);
    // Where an entry's file is gone, any sound stands in for it, so that it keeps its place among the names.
    sounds[slot] = { name: entry.fileName ?? '', content: node?.source ?? STAND_IN };
  }
  // The names are those that decoding gives, so they are matched as `apply` matches them.
  const items = entries.flatMap(
    ({ source, fileName }, slot) =>
      sounds.at(slot) ?? (source && isEntry(slot) ? { name: fileName ?? '', content: source } : []),
  );
  const folder = openTree({ list: () => Promise.resolve(items) });
  for (const [ownSlot, file] of nodes.entries()) {
    if (!file || isEntry(ownSlot) || !(formats[ownSlot]?.kind === 'audio' || isSource(ownSlot))) continue;
    const target = targets.get((await childFor(folder, file, {}).catch(() => undefined))?.name ?? '');
    if (target) found.push({ ...target, ownSlot, file });
  }
  return found;
}

/** Says that such files are stored as they are, which is seldom what was meant. */
export function warnOfReplacements(replacements: readonly Replacement[], options: ReportOptions): void {
  for (const { slot, ownSlot, file, format, isCipherOnly, isKeyOnly } of replacements) {
    if (isKeyOnly) {
      options.onNote?.(`${file.name} is stored under the key that it has, which may not be the game's`, {
        code: 'encode-on-packing',
      });
      continue;
    }
    const reason =
      ownSlot !== null
        ? `${file.name} is named after entry ${slot}, but is added as a new entry and does not replace it`
        : `${file.name} is stored as it is, though entry ${slot} ${isCipherOnly ? 'had another cipher' : `was ${format.label} and it is not`}`;
    options.onWarning?.(new CrikitError('argument', reason, { hint: { code: 'encode-on-packing' } }));
  }
}

/** The key of a sound whose file is gone: that of the other sounds with its cipher, or else the one that was given. */
async function keyOfOthers(cipher: number, sounds: readonly TreeNode[], options: EncodeOptions): Promise<FoundKey> {
  const alike = [];
  for (const sound of sounds)
    if ((await sound.probe()).mayBeEncrypted && (await sound.audio().catch(() => null))?.cipher === cipher)
      alike.push(sound);
  const results: KeyResult[] =
    alike.length > 0
      ? [...(await new Keyring([alike[0].root], options).unlock(alike, () => options)).values()]
      : givenKeys(options).map((key) => ({ key }));
  const keys = [...new Map(results.filter(isFound).map((found) => [found.key, found])).values()];
  if (keys.length === 1) return keys[0];
  const reason = `the entry was encrypted with cipher ${cipher}, and with its file gone nothing tells ${keys.length > 1 ? 'which key it had' : 'its key'}`;
  throw (
    results.find((result) => result instanceof CrikitError) ??
    new CrikitError('key', reason, { hint: { code: 'give-key' } })
  );
}

/** The entries with each such file encoded like the one that it is named after, and in its place. */
export async function encodeReplacements(
  entries: readonly PackEntry[],
  replacements: readonly Replacement[],
  container: Format,
  options: EncodeOptions,
): Promise<PackEntry[]> {
  checkSettings(
    replacements.map(({ format }) => format),
    options,
  );
  const newFiles = new Set(replacements.map(({ file }) => file));
  const root = replacements.at(0)?.file.root;
  const others = ((await root?.children()) ?? []).filter((node) => !newFiles.has(node));
  const originals = replacements.flatMap(({ original }) => original ?? []);
  const keys = root && (await new Keyring([root], options).unlock(originals, () => options));
  const sharedKeys = new Map<number, Promise<FoundKey>>();

  async function prepareOne(
    { slot, file, original, format, isCipherOnly, isKeyOnly }: Replacement,
    settings: EncodeOptions,
  ): Promise<Prepared> {
    if (original)
      return runApplyTask(
        { file, target: original, key: keys?.get(original) },
        container.isMovie ? { loop: null, ...settings } : settings,
      );
    const form = entries[slot].settings?.object('sound');
    if (!form)
      throw new CrikitError('unsupported', 'its original is gone, and crikit.json does not say how that was encoded', {
        hint: 'Extract the original again, and put the new audio beside it.',
      });
    const [cipher, subkey] = [form.integer('cipher') ?? null, entries[slot].settings?.integer('subkey', 0, 0xffff)];
    const key = async (): Promise<FoundKey | undefined> => {
      if (cipher !== null && !sharedKeys.has(cipher)) sharedKeys.set(cipher, keyOfOthers(cipher, others, options));
      return cipher === null ? undefined : sharedKeys.get(cipher);
    };
    if (isKeyOnly && !(await key().catch(() => undefined))) {
      settings.onNote?.("nothing tells the game's key, so it is stored under the key that it has", {
        code: 'give-key',
      });
      return { action: 'unchanged' };
    }
    if (isCipherOnly) return { action: 'stored', source: await adopt(file, { cipher, key, form, subkey }, settings) };
    return encodeLike(
      await openReplacement(file, format, settings),
      { ...originalFromForm(form, key), subkey },
      container,
      settingsFor(format, settings),
    );
  }

  const result: (PackEntry | null)[] = [...entries];
  const failures: Failure[] = [];
  const taken = new Map<number, TreeNode>();
  for (const [done, replacement] of replacements.entries()) {
    const { slot, ownSlot, file } = replacement;
    try {
      const rival = taken.get(slot);
      if (rival)
        throw new CrikitError('argument', `it is named after entry ${slot}, and so is ${rival.name}`, {
          hint: 'Keep one of them.',
        });
      taken.set(slot, file);
      const prepared = await prepareOne(replacement, {
        ...options,
        ...reportAbout(file, options),
        onProgress: (fraction) => options.onProgress?.((done + fraction) / replacements.length),
      });
      if (prepared.action !== 'unchanged') result[slot] = { ...entries[slot], source: prepared.source };
      if (ownSlot !== null) result[ownSlot] = null;
    } catch (error) {
      if (!(error instanceof CrikitError)) throw error;
      failures.push({ file, error });
    }
  }
  if (failures.length > 0) throw new ApplyError(failures);
  return result.filter((entry) => entry !== null);
}
