import { type ByteSource, CrikitError, type TaskOptions } from '@crikit/core';
import { notSupported } from '../detect.js';
import { about, reportAbout } from '../tree/messages.js';
import type { TreeNode } from '../tree/node.js';

/** New bytes for a file, for an entry, or for a container's slot that may be empty. */
export type Change = { readonly source: ByteSource } & (
  { readonly node: TreeNode } | { readonly container: TreeNode; readonly index: number }
);

/** A file that an edit has changed. */
export interface EditedFile {
  /** The file as it was. Its `path` says where it goes. */
  readonly node: TreeNode;
  /** Its new bytes, which are fetched from the old ones and from the changes as they are read. */
  readonly source: ByteSource;
}

/**
 * Makes any number of changes at any depth. Each container is laid out once, innermost first, and is then one of its
 * parent's changes. Nothing is copied until a result is read.
 */
export async function edit(changes: Iterable<Change>, options: TaskOptions = {}): Promise<EditedFile[]> {
  const files: EditedFile[] = [];
  /** By depth, for each container its new entries. */
  const levels: Map<TreeNode, Map<number, ByteSource>>[] = [];
  function add(change: Change): void {
    const { source } = change;
    const [container, index] =
      'node' in change ? [change.node.parent, change.node.entry?.index] : [change.container, change.index];
    if ('node' in change && index === undefined) files.push({ node: change.node, source });
    if (!container || index === undefined) return;
    const level = (levels[container.indexes.length] ??= new Map<TreeNode, Map<number, ByteSource>>());
    level.set(container, (level.get(container) ?? new Map<number, ByteSource>()).set(index, source));
  }

  for (const change of changes) add(change);
  for (let depth = levels.length - 1; depth >= 0; depth--) {
    for (const [node, entries] of levels[depth]) {
      const container = await node.container();
      if (!container.edit) throw notSupported('editing', (await node.identify()).format);
      try {
        add({ node, source: (await container.edit(entries, { ...options, ...reportAbout(node, options) })).source });
      } catch (error) {
        throw error instanceof CrikitError ? about(node, error) : error;
      }
    }
  }
  return files;
}
