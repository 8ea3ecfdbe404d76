import { checkpoint, type TaskOptions } from '@crikit/core';
import { CrikitError, type TreeNode } from 'crikit';
import { isClaimed } from 'crikit/internal';
import type { NodePath, Row, RowFacts, RowKind } from '../protocol.js';
import { currentNode } from './changes.js';
import { pathOf, root, slotPath } from './workspace.js';

/** Each read is a round trip to the browser, so several are under way together. */
const READS_AT_ONCE = 64;
const MOST_FOUND = 500;

export async function kindOf(node: TreeNode): Promise<RowKind> {
  const format = await node.format().catch(() => null);
  if (node.isFolder) return 'folder';
  if (format?.kind === 'container') return format.isMovie ? 'movie' : 'container';
  return format?.kind === 'audio' ? 'sound' : format?.isVideo ? 'video' : 'other';
}

export async function rowOf(node: TreeNode, path = pathOf(node)): Promise<Row> {
  const [kind, format] = [await kindOf(node), await node.format().catch(() => null)];
  const holder = await node.owner?.format();
  // A movie's subtitles and a sound that cannot be decoded are what a modder came for, and damage should be seen.
  const isWanted =
    !!(holder?.isMovie ?? node.entry?.foreignCodec ?? format?.withFfmpeg ?? node.damage) || node.parent === root();
  const isAside = kind === 'other' ? !isWanted : kind === 'container' && (await isClaimed(node).catch(() => false));
  const slot = node.entry && !holder?.hasFolders && !holder?.isMovie ? node.entry.index : null;
  return { path, name: node.name, kind, format: format?.extension ?? null, size: node.source.size, slot, isAside };
}

export const emptyRow = (path: NodePath, slot: number): Row => ({
  path,
  name: 'Empty slot',
  kind: 'empty',
  format: null,
  size: 0,
  slot,
  isAside: true,
});

async function rowsOf(nodes: readonly TreeNode[], task: TaskOptions): Promise<Row[]> {
  const rows: Row[] = [];
  for (let at = 0; at < nodes.length; at += READS_AT_ONCE) {
    rows.push(...(await Promise.all(nodes.slice(at, at + READS_AT_ONCE).map((node) => rowOf(node)))));
    await checkpoint(task, at / nodes.length);
  }
  return rows;
}

export async function list(node: TreeNode, task: TaskOptions): Promise<Row[]> {
  const rows = await rowsOf(await node.children({ signal: task.signal }), task);
  const empty = node.isFolder ? [] : (await node.container()).entries.filter(({ source }) => !source);
  return [...rows, ...empty.map(({ index }) => emptyRow(slotPath(pathOf(node), index), index))];
}

/** The files at any depth whose names have some text. Movies are not entered: that takes long, and their streams have no names. */
export async function search(text: string, { signal, onNote }: TaskOptions): Promise<Row[]> {
  const [wanted, found] = [text.toLowerCase(), [] as Row[]];
  async function visit(parent: TreeNode): Promise<void> {
    const children = await parent.children({ signal }).catch((error: unknown) => {
      if (error instanceof CrikitError) return [];
      throw error;
    });
    const rows = await rowsOf(children, { signal });
    for (const [at, row] of rows.entries()) {
      if (found.length > MOST_FOUND) return;
      if ([row.name, children[at].entry?.name].some((name) => name?.toLowerCase().includes(wanted))) found.push(row);
      if (!row.isAside && (row.kind === 'folder' || row.kind === 'container')) await visit(children[at]);
    }
  }
  await visit(root());
  if (found.length > MOST_FOUND) onNote?.(`only the first ${MOST_FOUND} are shown`);
  return found.slice(0, MOST_FOUND);
}

export async function factsAt(path: NodePath): Promise<RowFacts | null> {
  const audio = await currentNode(path)
    .then((node) => node.audio())
    .catch(() => null);
  return audio && { seconds: audio.sampleCount / audio.sampleRate, loops: audio.loop !== null };
}
