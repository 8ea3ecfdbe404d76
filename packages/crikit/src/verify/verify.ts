import { type ByteSource, checkpoint, CrikitError, sameBytes } from '@crikit/core';
import { describeEntry } from '../describe-entry.js';
import { isOpenable } from '../format.js';
import { givenKeys, type KeyedOptions } from '../keys/keyring.js';
import { checkFacadeOptions } from '../option-rules.js';
import { openTree, type TreeInput, type TreeNode, type TreeOptions } from '../tree/node.js';
import { difference, findDifferences, identityOf } from './differences.js';
import { differenceOf, type Finding, inherited, noteOf, type Remark, remarkOfError } from './findings.js';
import type { KeyCheckOptions } from './key-check.js';
import { examine, type Examination } from './own-remarks.js';

/** The options of {@link verify}. */
export interface VerifyOptions extends KeyedOptions {
  /** The file or the folder that the game shipped, to compare with. */
  like?: TreeInput;
}

/** A sound, and what verifying it like its original found. */
export interface Verified {
  source: ByteSource;
  remarks: readonly Remark[];
}

/** What tells two remarks on a file and on its original to be the same. A rule's figures may differ. */
const signOf = ({ rule, severity, summary }: Remark): string => `${severity} ${rule ?? summary}`;

/** Checks files, and the files inside them. */
class Checker {
  readonly findings: Finding[] = [];
  hasMetCipher = false;

  /**
   * @param roleOf What became of each of the original's nodes. Those that are untouched are not looked at.
   * @param verified What is known already of files that may have taken their places.
   */
  constructor(
    private readonly start: TreeNode,
    private readonly options: KeyCheckOptions,
    private readonly roleOf: (original: TreeNode | null) => 'new' | 'rebuilt' | 'untouched' = () => 'new',
    private readonly verified?: ReadonlyMap<TreeNode, Verified>,
  ) {}

  add(node: TreeNode, remarks: readonly Remark[]): void {
    if (remarks.length === 0) return;
    const trail = node.trail.slice(this.start.trail.length);
    const place = {
      path: trail.map(({ entry, name }) => (entry ? describeEntry(entry) : name)),
      indexes: trail.flatMap(({ entry }) => entry?.index ?? []),
    };
    for (const { kind, ...rest } of remarks) this.findings.push({ kind, ...rest, ...place });
  }

  async #checkFile(node: TreeNode, original: TreeNode | null): Promise<boolean> {
    const format = await node.format();
    const theirs = await original?.format();
    const isAlike = original !== null && format?.id === theirs?.id;
    if (original && !isAlike)
      this.add(node, difference('format', format?.label ?? 'unknown', theirs?.label ?? 'unknown'));
    // An entry may be anything, but the file that was asked about must be something that can be checked.
    if ((node !== this.start || this.options.isAfterEdit) && !isOpenable(format)) return false;

    const isSame = isAlike && (await sameBytes(node.source, original.source));
    const { remarks, file } = await examine(node, isAlike && !isSame ? original : null, {
      ...this.options,
      isRebuilt: this.roleOf(original) === 'rebuilt',
    });
    this.hasMetCipher ||= file?.opened.kind === 'audio' && file.opened.cipher !== null;
    const mayInherit = isAlike && remarks.some(({ severity }) => severity !== 'note');
    const before: Examination | null = isSame
      ? { remarks }
      : mayInherit
        ? await examine(original, null, { signal: this.options.signal })
        : null;
    const signs = new Set(before?.remarks.map(signOf));
    // A key that does not open both says that the key is wrong, and not that the game accepts it.
    const isInherited = (remark: Remark): boolean =>
      remark.severity !== 'note' && !remark.advice?.code.includes('key') && signs.has(signOf(remark));
    if (file && isAlike && !isSame) this.add(node, await this.#compare(node, file, original));
    this.add(
      node,
      remarks.map((remark) => (isInherited(remark) ? inherited(remark) : remark)),
    );
    return file?.opened.kind === 'container';
  }

  async #compare(node: TreeNode, file: NonNullable<Examination['file']>, original: TreeNode): Promise<Remark[]> {
    try {
      const opened =
        file.opened.kind === 'audio'
          ? await original.audio()
          : await original.container(this.options.signal && { signal: this.options.signal });
      return await findDifferences((await node.identify()).handler, file, { source: original.source, opened });
    } catch (error) {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      return [differenceOf(`it cannot be compared with the original: ${error.summary}`)];
    }
  }

  async check(node: TreeNode, original: TreeNode | null): Promise<void> {
    if (node.damage) {
      // What the game encrypts itself is in order.
      const remark = remarkOfError(node.damage, node.damage.code === 'unsupported' ? 'warning' : 'error');
      this.add(node.entry && node.parent && node !== this.start ? node.parent : node, [
        original?.damage?.message === node.damage.message ? inherited(remark) : remark,
      ]);
      return;
    }
    const known = original && this.verified?.get(original);
    if (known && (await sameBytes(node.source, known.source))) {
      this.add(node, known.remarks);
      return;
    }
    if (!node.isFolder && !(await this.#checkFile(node, original))) return;

    const format = (await (node.isFolder ? node.owner : node)?.format())?.id ?? '';
    const keyOf = ({ entry, name }: TreeNode): string | number =>
      entry ? identityOf(entry, format) : name.toLowerCase();
    const isAlike = original?.isFolder === node.isFolder && (await original.format())?.id === (await node.format())?.id;
    const originals = new Map(
      (isAlike ? await original.children().catch(() => []) : []).map((child) => [keyOf(child), child]),
    );
    const children = await node.children();
    for (const [done, child] of children.entries()) {
      const counterpart = originals.get(keyOf(child)) ?? null;
      if (this.roleOf(counterpart) !== 'untouched') await this.check(child, counterpart);
      if (node === this.start) await checkpoint(this.options, (done + 1) / children.length);
    }
  }
}

/** A folder of changed files leaves out a bank's unchanged AWBs. This gives such a bank as it will lie in the game. */
async function besideOriginal(node: TreeNode, original: TreeNode): Promise<TreeNode | undefined> {
  const missingOf = async (bank: TreeNode): Promise<number> =>
    (await bank.container().catch(() => null))?.missing?.length ?? 0;
  if (!(await node.format())?.hasCompanions || (await missingOf(node)) === 0) return undefined;
  const [own, theirs] = [node.place, original.place];
  const merged = openTree(node.source, {
    ...own,
    listSiblings: theirs.listSiblings,
    findSibling: async (name) => (await own.findSibling?.(name)) ?? (await theirs.findSibling?.(name)) ?? null,
  });
  return (await missingOf(merged)) < (await missingOf(node)) ? merged : undefined;
}

/**
 * Reads all of a file or a folder and everything in it, and lists what is wrong, what CRI's player would mind, and how it
 * differs from an original. A problem that the original has too is only a note, since the game evidently accepts it.
 */
export async function verify(input: TreeInput, options: VerifyOptions = {}): Promise<Finding[]> {
  checkFacadeOptions(options);
  const [own, original] = [openTree(input, options), options.like ? openTree(options.like, options) : null];
  const node = (original && (await besideOriginal(own, original))) ?? own;
  const checker = new Checker(node, options);
  if (node !== own)
    checker.add(node, [noteOf("it was checked with the original's streamed sounds, which are not beside it")]);
  await checker.check(node, original);
  if (givenKeys(options).length > 0 && !checker.hasMetCipher)
    checker.add(node, [noteOf('nothing in it is encrypted, so the key was not tested')]);
  return checker.findings;
}

interface Edited {
  node: TreeNode;
  source: ByteSource;
}

/** A node's place as it will be once some files beside it are edited too. */
function placeAmong({ place }: TreeNode, others: readonly Edited[]): TreeOptions {
  if (others.length === 0) return place;
  let names: string[] | undefined;
  return {
    ...place,
    // What is known of a folder is kept by its array of names, and no longer holds.
    listSiblings: async () => (names ??= [...((await place.listSiblings?.()) ?? [])]),
    async findSibling(name) {
      const found = (await place.findSibling?.(name)) ?? null;
      const isIt = ({ node }: Edited): boolean =>
        node.parent ? node.source === found : node.name.toLowerCase() === name.toLowerCase();
      return others.find(isIt)?.source ?? found;
    },
  };
}

/**
 * Verifies an edited file like the one that it was: its changed entries, what is in them and the containers above them.
 * `others` are the files that were edited with it.
 */
export async function verifyEdit(
  { node, source }: Edited,
  changed: readonly TreeNode[],
  { key, keys, signal, imaRounding }: KeyedOptions,
  { verified, others = [] }: { verified?: ReadonlyMap<TreeNode, Verified>; others?: readonly Edited[] } = {},
): Promise<Finding[]> {
  const [targets, above] = [new Set(changed), new Set(changed.flatMap(({ trail }) => trail))];
  function roleOf(original: TreeNode | null): 'new' | 'rebuilt' | 'untouched' {
    if (original === null || [node, ...original.trail].some((outer) => targets.has(outer))) return 'new';
    return original === node || above.has(original) ? 'rebuilt' : 'untouched';
  }
  const edited = openTree(source, { ...placeAmong(node, others), subkey: node.subkey });
  const checker = new Checker(edited, { key, keys, signal, imaRounding, isAfterEdit: true }, roleOf, verified);
  await checker.check(edited, node);
  return checker.findings;
}
