// A bank's AWBs are written beside it, and all of them appear or none does.
import { statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type ByteSource, CrikitError, sameBytes } from '@crikit/core';
import { fileSource } from '@crikit/core/node';
import { checkStaysIn, readablePath, toDiskPath } from '@crikit/core/node/internal';
import { type EditedFile, FileNamer, type TreeNode } from 'crikit';
import { type Companion, companionNode, splitExtension } from 'crikit/internal';
import { UsageError } from '../options/common.js';
import { printMessage } from '../terminal.js';

/** A companion, and where it goes. */
export interface PlacedCompanion extends Companion {
  path: string;
}

/** A name without its extension, and without one such as Unity's `.bytes` after that. */
const bankStem = (name: string): string => name.replace(/(?:\.(?:acb|csb))?\.\w+$/i, '');

function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(toDiskPath(path), { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && a.dev === b?.dev && a.ino === b.ino;
}

/**
 * Gives each companion its path. One that was named after the original is named after the output in the same way.
 *
 * @param original The bank's name, its path if it was read from one, and whether it names its companions, as a sheet does.
 */
export function placeCompanions(
  companions: readonly Companion[],
  output: string,
  original: { name: string | undefined; path?: string; namesThem?: boolean },
): PlacedCompanion[] {
  const changed = companions.filter(({ isChanged }) => isChanged).map(({ name }) => name);
  const isStream = output === '-' || statSync(toDiskPath(output), { throwIfNoEntry: false })?.isFile() === false;
  if (isStream && changed.length > 0)
    throw new UsageError(`${changed.join(' and ')} changes too, so -o must be a file`);
  const [oldStem, newStem] = [bankStem(original.name ?? ''), bankStem(basename(output))];
  const namer = new FileNamer();
  namer.take(...splitExtension(basename(output)));
  return (isStream ? [] : companions).flatMap((companion) => {
    const { name, isChanged } = companion;
    // A track that has not changed is shared with the original, if the two lie side by side.
    if (
      original.namesThem &&
      !isChanged &&
      isSameFile(dirname(output), original.path === undefined ? '' : dirname(original.path))
    )
      return [];
    const follows = oldStem !== '' && newStem !== oldStem && name.toLowerCase().startsWith(oldStem.toLowerCase());
    // The name may come from a crikit.json, and so be anything.
    const path = join(
      dirname(output),
      namer.take(...splitExtension(follows ? readablePath(newStem) + name.slice(oldStem.length) : name)),
    );
    checkStaysIn(dirname(output), path);
    if (original.path === undefined || !isSameFile(path, join(dirname(original.path), name)))
      return { ...companion, path };
    if (!isChanged) return [];
    if (isSameFile(output, original.path)) return { ...companion, path };
    if (original.namesThem)
      return {
        ...companion,
        path: join(dirname(output), namer.take(...splitExtension(`${readablePath(newStem)}_${name}`))),
      };
    throw new CrikitError('io', `the new ${name} would take the place of the one that ${original.name ?? ''} needs`, {
      hint: 'Write the bank to another folder.',
    });
  });
}

/** The files that a file takes entries from, if it is a bank. */
export async function companionNodesOf(bank: TreeNode): Promise<TreeNode[]> {
  const container = (await bank.format())?.hasCompanions ? await bank.container().catch(() => null) : null;
  return Promise.all((container?.companions ?? []).map((name) => companionNode(bank, name)));
}

/** Whether there is a file at a path, with other bytes than a node's. */
export async function holdsOtherBytes(path: string, { location, source }: TreeNode): Promise<boolean> {
  if (!statSync(toDiskPath(path), { throwIfNoEntry: false })?.isFile()) return false;
  return !isSameFile(path, location ?? '') && !(await sameBytes(fileSource(path), source));
}

/** The companions of a bank that was opened by itself, as an edit has left them, each with its path beside the output. */
export async function companionsBeside(
  bank: TreeNode,
  edited: readonly EditedFile[],
  output: string,
): Promise<PlacedCompanion[]> {
  const companions: Companion[] = [];
  for (const { name, source } of await companionNodesOf(bank)) {
    const changed: ByteSource | undefined = edited.find(
      ({ node, companionOf }) => companionOf === bank && node.name === name,
    )?.source;
    companions.push({ name, source: changed ?? source, isChanged: changed !== undefined });
  }
  const namesThem = companions.length > 0 && (await bank.container()).withCompanionNames !== undefined;
  return placeCompanions(companions, output, { name: bank.name, path: bank.location, namesThem });
}

/** A file's new bytes, with the names that its companions have been given if it states those. */
export async function naming({ node, source }: EditedFile, placed: readonly PlacedCompanion[]): Promise<ByteSource> {
  const names = new Map(placed.map(({ name, path }) => [name, readablePath(basename(path))]));
  return (placed.length > 0 ? (await node.container()).withCompanionNames?.(names) : undefined) ?? source;
}

/** Names the files that were written besides the one that the user named. */
export function reportCompanions(written: readonly PlacedCompanion[]): void {
  if (written.length > 0) printMessage(`also wrote ${written.map(({ path }) => readablePath(path)).join(' and ')}`);
}
