import { type ByteSource, CrikitError, type TaskOptions } from '@crikit/core';
import { notSupported } from '../detect.js';
import { claimantOf, companionNode, ownerBeside } from '../tree/companions.js';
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
  /** The bank that it lies beside and has changed with, if it is such a file as an AWB. */
  readonly companionOf?: TreeNode;
}

/** For each container, its new entries by index. */
type Level = Map<TreeNode, Map<number, ByteSource>>;

class Edit {
  readonly files = new Map<TreeNode, EditedFile>();
  /** By depth. */
  readonly levels: Level[] = [];
  /** What has changed, but for companions that changed with their banks. */
  readonly changed = new Set<TreeNode>();

  constructor(private readonly options: TaskOptions) {}

  #entriesOf(container: TreeNode): Map<number, ByteSource> {
    const level = (this.levels[container.indexes.length] ??= new Map<TreeNode, Map<number, ByteSource>>());
    const entries = level.get(container) ?? new Map<number, ByteSource>();
    level.set(container, entries);
    return entries;
  }

  add(change: Change, companionOf?: TreeNode): void {
    const { source } = change;
    if (!('node' in change)) return void this.#entriesOf(change.container).set(change.index, source);
    const { node } = change;
    const { owner, entry } = node;
    if (!companionOf) this.changed.add(node);
    else if (owner && entry ? this.#entriesOf(owner).has(entry.index) : this.files.has(node))
      throw new CrikitError('argument', `${node.name} would be changed twice: through this bank, and apart from it`, {
        hint: 'Keep one of the changes.',
      });
    if (owner && entry) this.#entriesOf(owner).set(entry.index, source);
    else this.files.set(node, { node, source, ...(companionOf && { companionOf }) });
  }

  /** A change in a bank's companion is made through the bank, which describes that file and has to follow. */
  async #handToBanks(level: Level): Promise<void> {
    for (const [node, entries] of [...level]) {
      const bank = await claimantOf(node);
      const container = await bank?.container();
      if (!bank || !container || container.missing?.length) continue;
      const own = this.#entriesOf(bank);
      for (const { index, inCompanion } of container.entries) {
        const source = inCompanion && entries.get(inCompanion.index);
        if (!source || (await bank.sibling(inCompanion.name)) !== node) continue;
        if (own.has(index))
          throw about(
            node,
            new CrikitError('argument', `entry ${inCompanion.index} is changed twice: here, and through ${bank.name}`, {
              hint: 'Keep one of the changes.',
            }),
          );
        own.set(index, source);
      }
      level.delete(node);
    }
  }

  async layOut(level: Level): Promise<void> {
    await this.#handToBanks(level);
    for (const [node, entries] of level) {
      const container = await node.container();
      if (!container.edit) throw notSupported('editing', (await node.identify()).format);
      try {
        const { source, companions } = await container.edit(entries, {
          ...this.options,
          ...reportAbout(node, this.options),
        });
        this.add({ node, source });
        for (const [name, bytes] of companions ?? [])
          this.add({ node: await companionNode(node, name), source: bytes }, node);
      } catch (error) {
        throw error instanceof CrikitError ? about(node, error) : error;
      }
    }
  }

  async warnOfStaleBanks(): Promise<void> {
    for (const node of this.changed) {
      const bank = await claimantOf(node);
      const name = node.parent ? bank && !this.changed.has(bank) && bank.name : await ownerBeside(node);
      if (!name) continue;
      const reason = `${name} describes this file and is not changed with it, so the game may not play it`;
      this.options.onWarning?.(
        about(node, new CrikitError('argument', reason, { hint: `Replace the sounds in ${name} instead.` })),
      );
    }
  }
}

/**
 * Makes any number of changes at any depth. Each container is laid out once, innermost first, and is then one of its
 * parent's changes. Nothing is copied until a result is read. The files must be written together: a change in a bank may
 * give its AWBs too, which follow it.
 */
export async function edit(changes: Iterable<Change>, options: TaskOptions = {}): Promise<EditedFile[]> {
  const work = new Edit(options);
  for (const change of changes) work.add(change);
  for (let depth = work.levels.length - 1; depth >= 0; depth--) await work.layOut(work.levels[depth]);
  await work.warnOfStaleBanks();
  return [...work.files.values()];
}
