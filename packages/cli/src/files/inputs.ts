import { createReadStream, type Stats, statSync } from 'node:fs';
import { relative } from 'node:path';
import { CrikitError, type TaskOptions } from '@crikit/core';
import { fileSource } from '@crikit/core/node';
import { readablePath, toDiskPath } from '@crikit/core/node/internal';
import { findNode, openTree, type TreeNode } from 'crikit';
import { filesBelow, isOpenable } from 'crikit/internal';
import { openPaths, type OpenPathOptions } from 'crikit/node';
import { attempt, fail, printSkipped, reportAbout } from '../terminal.js';
import { interruptible } from './cleanup.js';
import { writeTemporary } from './temporary.js';

/** What is at a path. Whoever opens it reports why nothing is. */
function peek(path: string): Stats | undefined {
  try {
    return path === '-' ? undefined : statSync(toDiskPath(path));
  } catch {
    return undefined;
  }
}

export const isFolder = (path: string): boolean => peek(path)?.isDirectory() === true;

/** The arguments that roots were opened from. A pipe's root lies in a temporary copy. */
const argumentsOfRoots = new WeakMap<TreeNode, string>();

/** The path of the file that a node is in, as the user would write it. */
export const pathOf = ({ file }: TreeNode): string => argumentsOfRoots.get(file) ?? file.location ?? file.name;

/** What messages call an argument or a node. */
export function labelOf(input: string | TreeNode): string {
  if (typeof input === 'string') return input === '-' ? 'standard input' : readablePath(input);
  if (!input.owner || !input.parent) return labelOf(pathOf(input));
  return `${labelOf(input.parent)}${input.parent === input.owner ? ' > ' : '/'}${input.name}`;
}

/** What JSON calls a node: an argument as it was given. */
export const nameOf = (node: TreeNode): string => (node.parent ? labelOf(node) : readablePath(pathOf(node)));

/** The path of a file in the folder that was opened. */
export const pathInFolder = (file: TreeNode): string => relative(pathOf(file.root), pathOf(file));

/** Options that print what there is to say about a node, and let Ctrl-C through. */
export const taskFor = (node: TreeNode): TaskOptions => ({ ...reportAbout(labelOf(node)), signal: interruptible });

let givenKeys: readonly string[] | undefined;

/** Has the command's keys tried on every masked movie that it opens. */
export function useKeys(keys: readonly string[] | undefined): void {
  givenKeys = keys;
}

const opener = ({ excluded, subkey }: OpenPathOptions): ((path: string) => TreeNode) =>
  openPaths({ excluded, subkey, keys: givenKeys });

/** Formats are read out of order, so what comes through a pipe is first copied to a file. */
async function openPipe(argument: string, { subkey }: OpenPathOptions): Promise<TreeNode> {
  if (argument === '-' && process.stdin.isTTY)
    throw new CrikitError('io', 'standard input is a terminal; pipe a file into it');
  const stream = argument === '-' ? process.stdin : createReadStream(toDiskPath(argument));
  const location = await writeTemporary(async (sink) => {
    for await (const chunk of stream) await sink.write(chunk as Buffer);
  });
  return openTree(fileSource(location), {
    name: argument === '-' ? 'stdin' : labelOf(argument).split('/').pop(),
    location,
    subkey,
    keys: givenKeys,
  });
}

/** Opens a folder, a file, a named pipe, or `-` for standard input. */
export async function openInput(
  argument: string,
  options: OpenPathOptions = {},
  open = opener(options),
): Promise<TreeNode> {
  const root = argument === '-' || peek(argument)?.isFIFO() ? await openPipe(argument, options) : open(argument);
  argumentsOfRoots.set(root, argument);
  return root;
}

/** Opens several inputs. One that does not open is reported and left out. */
export async function openInputs(inputs: readonly string[], options: OpenPathOptions = {}): Promise<TreeNode[]> {
  const [roots, open] = [[] as TreeNode[], opener(options)];
  for (const argument of inputs) {
    const root = await attempt(labelOf(argument), () => openInput(argument, options, open));
    if (root) roots.push(root);
  }
  return roots;
}

/** The nodes that `--entry` selects in an input, or without it the input itself. */
export async function selectEntries(root: TreeNode, entries: readonly string[] | undefined): Promise<TreeNode[]> {
  const nodes = new Set(entries ? [] : [root]);
  for (const entry of entries ?? []) nodes.add(await findNode(root, readablePath(entry), { signal: interruptible }));
  return [...nodes].filter((node) => !node.trail.slice(0, -1).some((outer) => nodes.has(outer)));
}

/**
 * Runs work on each input, on each entry that is selected, or on each file of a folder that crikit can open. Failures
 * are printed, and the other files of a folder are named. Returns how many those are.
 */
export async function takeFiles(
  inputs: readonly string[],
  { entry, subkey }: { entry?: string[]; subkey?: number },
  work: (node: TreeNode) => Promise<void>,
  onFailure: (name: string, error: unknown) => void,
): Promise<number> {
  const open = opener({ subkey });
  let skipped = 0;
  const failed = (input: string | TreeNode) => (error: unknown) => {
    fail(error, labelOf(input));
    onFailure(typeof input === 'string' ? readablePath(input) : nameOf(input), error);
    return [];
  };
  async function take(node: TreeNode, isAskedFor: boolean): Promise<void> {
    if (node.damage) throw node.damage;
    // Only a folder that cannot be listed gets here, and this says why.
    if (node.isFolder) await node.children();
    const format = await node.format();
    if (isAskedFor || isOpenable(format)) return work(node);
    printSkipped(labelOf(node), format);
    skipped++;
  }
  for (const input of inputs) {
    const starts = await openInput(input, { subkey }, open)
      .then((root) => selectEntries(root, entry))
      .catch(failed(input));
    for (const start of starts) {
      const [files, before] = [await filesBelow(start), skipped];
      for (const node of files) await take(node, node === start).catch(failed(node));
      if (files.length === skipped - before)
        failed(start)(new CrikitError('unsupported', 'there is no file in it that crikit opens'));
    }
  }
  return skipped;
}
