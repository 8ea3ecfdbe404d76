import { CrikitError, type TaskOptions } from '@crikit/core';
import { checkFacadeOptions } from '../option-rules.js';
import { selectEntry } from './find-entry.js';
import { stemOf } from './file-names.js';
import { openTree, type TreeInput, type TreeNode, type TreeOptions } from './node.js';

/** What a path leads to: an entry of a container, which may be an empty slot and so have no node, or a file in a folder. */
export interface Slot {
  parent: TreeNode;
  /** The entry's index. Null in a folder. */
  index: number | null;
  node: TreeNode | null;
}

/** The slot that one step of a path selects, if any. A step that selects several is an error. */
export async function selectSlot(parent: TreeNode, step: string, options: TaskOptions): Promise<Slot | undefined> {
  const children = await parent.children(options);
  if (parent.isFolder) {
    const node = await parent.child(step);
    return node && { parent, index: null, node };
  }
  const byFileName = (name: string): number[] =>
    children.flatMap((child) => (child.name.toLowerCase() === name ? (child.entry?.index ?? []) : []));
  const entry = await selectEntry(await parent.container(), step, byFileName);
  if (entry) return { parent, index: entry.index, node: (await parent.childAt(entry.index)) ?? null };
  const folder = await parent.child(step);
  return folder?.isFolder ? { parent, index: null, node: folder } : undefined;
}

/** As a last resort a step may leave out the extension, as the folders that decoding makes do. */
async function selectByStem(parent: TreeNode, step: string): Promise<Slot | undefined> {
  const found = (await parent.children()).filter(({ name }) => stemOf(name).toLowerCase() === step.toLowerCase());
  if (found.length > 1)
    throw new CrikitError(
      'argument',
      `"${step}" is ambiguous: it may be ${found
        .map(({ name }) => name)
        .slice(0, 9)
        .join(' or ')}`,
    );
  return found.length > 0 ? { parent, index: found[0].entry?.index ?? null, node: found[0] } : undefined;
}

function nodeIn({ node, index }: Slot): TreeNode {
  if (!node) throw new CrikitError('argument', `slot ${index ?? 0} is empty`);
  return node;
}

/** Follows a path. A name inside a file may have slashes of its own, so the longest step that selects something is taken. */
export async function findSlot(parent: TreeNode, path: string, options: TaskOptions): Promise<Slot> {
  const cuts = [path.length, ...[...path.matchAll(/[/\\]+/g)].map(({ index }) => index).reverse()];
  for (const cut of cuts) {
    const [step, rest] = [path.slice(0, cut), path.slice(cut).replace(/^[/\\]+/, '')];
    if ((step === '.' || step === '') && rest !== '') return findSlot(parent, rest, options);
    const slot = (await selectSlot(parent, step, options)) ?? (await selectByStem(parent, step));
    if (slot) return rest === '' ? slot : findSlot(nodeIn(slot), rest, options);
  }
  const reason = `there is no entry "${path.split(/[/\\]/)[0]}"${parent.path ? ` in ${parent.path}` : ''}`;
  throw new CrikitError('argument', reason, { hint: { code: 'list-entries' } });
}

/**
 * Finds a node by its path through folders and containers, such as `SOUND/BGM.AFS/3` or `OP.SFD/0xC0`. A step is an
 * index, a name, the file name that the entry extracts to, a stream id, or `id:N` for a bank's wave id or a CPK's file id.
 */
export async function findNode(
  input: TreeInput,
  path: string | number,
  options: TaskOptions & TreeOptions = {},
): Promise<TreeNode> {
  checkFacadeOptions(options);
  return nodeIn(await findSlot(openTree(input, options), String(path), options));
}
