import { type ByteSource, CrikitError, type TaskOptions } from '@crikit/core';
import { AN_OBJECT, badArgument, checkArgument, checkedSource } from '@crikit/core/internal';
import { notSupported } from '../detect.js';
import { checkFacadeOptions } from '../option-rules.js';
import { claimantsOf, companionNode, ownerBeside } from '../tree/companions.js';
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
  /** What has changed, and for a companion the bank that it changed with. */
  readonly changed = new Map<TreeNode, TreeNode | undefined>();

  constructor(private readonly options: TaskOptions) {}

  #entriesOf(container: TreeNode): Map<number, ByteSource> {
    const level = (this.levels[container.indexes.length] ??= new Map<TreeNode, Map<number, ByteSource>>());
    const entries = level.get(container) ?? new Map<number, ByteSource>();
    level.set(container, entries);
    return entries;
  }

  add(change: Change, companionOf?: TreeNode): void {
    checkArgument('a change', change, AN_OBJECT);
    const source = checkedSource(change.source);
    if (!('node' in change)) return void this.#entriesOf(change.container).set(change.index, source);
    const { node } = change;
    const { owner, entry } = node;
    if (companionOf && this.changed.has(node))
      throw new CrikitError('argument', `${node.name} would be changed twice: through this bank, and apart from it`, {
        hint: 'Keep one of the changes.',
      });
    this.changed.set(node, companionOf);
    if (owner && entry) this.#entriesOf(owner).set(entry.index, source);
    else this.files.set(node, { node, source, ...(companionOf && { companionOf }) });
  }

  /** A change in a bank's companion is made through the bank, which describes that file and has to follow. */
  async #handToBanks(level: Level): Promise<void> {
    for (const [node, entries] of [...level]) {
      const bank = (await claimantsOf(node)).at(0);
      const container = await bank?.container();
      if (!bank || !container || container.missing?.length || (await bank.format())?.isDisc) continue;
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
    for (const [node, bank] of this.changed) {
      const format = await node.format();
      // A sheet says nothing that an edit of its track makes untrue.
      if (!format?.isCompanion || format.isDisc) continue;
      const claimants = await claimantsOf(node);
      const lone = node.parent || bank ? undefined : await ownerBeside(node);
      const { onWarning, onNote } = reportAbout(node, this.options);
      for (const name of lone
        ? [lone]
        : claimants
            .filter((other) => other !== bank && (bank ?? !this.changed.has(other)))
            .map((other) => other.name)) {
        const reason = `${name} describes this file and is not changed with it, so the game may not play it`;
        onWarning?.(
          new CrikitError('argument', reason, { hint: bank ? undefined : `Replace the sounds in ${name} instead.` }),
        );
      }
      if (!format.isBank || bank || lone || claimants.length > 0) continue;
      const doubt = 'no ACB was found beside this AWB. If the game has one for it elsewhere, that is now stale';
      const hint = 'Put the two in one folder, and replace the sounds in the ACB.';
      if (node.parent) onWarning?.(new CrikitError('argument', doubt, { hint }));
      else onNote?.(`${doubt}. ${hint}`);
    }
  }
}

/**
 * Makes any number of changes at any depth. Each container is laid out once, innermost first, and is then one of its
 * parent's changes. Nothing is copied until a result is read. The files must be written together: a change in a bank may
 * give its AWBs too, which follow it.
 */
export async function edit(changes: Iterable<Change>, options: TaskOptions = {}): Promise<EditedFile[]> {
  checkFacadeOptions(options);
  if (!(Symbol.iterator in Object(changes))) throw badArgument('changes', changes, 'an array');
  const work = new Edit(options);
  for (const change of changes) work.add(change);
  for (let depth = work.levels.length - 1; depth >= 0; depth--) await work.layOut(work.levels[depth]);
  await work.warnOfStaleBanks();
  return [...work.files.values()];
}
