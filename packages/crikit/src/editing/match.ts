import { CrikitError, type TaskOptions } from '@crikit/core';
import { isSound } from '../format.js';
import { childDecodedAs, childrenWithStem, decodedPath } from '../tree/decoded-names.js';
import { foldName, stemOf } from '../tree/file-names.js';
import { selectSlot } from '../tree/find-node.js';
import type { TreeNode } from '../tree/node.js';
import { isLitter, isSidecar } from './litter.js';
import { nearestNames } from './nearest-names.js';

/** A file of changes, and the node that it replaces. */
export interface Match {
  file: TreeNode;
  target: TreeNode;
}

/** A file of changes that cannot be used, and why. */
export interface Failure {
  /** The file. */
  readonly file: TreeNode;
  /** What is wrong with it. */
  readonly error: CrikitError;
}

const LISTED_NAMES = 3;

function soleOf(nodes: readonly TreeNode[]): TreeNode | undefined {
  if (nodes.length <= 1) return nodes.at(0);
  const names = nodes.slice(0, 9).map(({ path }) => path);
  throw new CrikitError('argument', `it matches ${names.join(' and ')} alike`, {
    hint: 'Name it as decoding or extracting would.',
  });
}

/** An AWB by itself decodes to numbered files in a folder named like its ACB's, and the ACB numbers its waves otherwise. */
async function selectUnambiguously(
  parent: TreeNode,
  step: string,
  options: TaskOptions,
): Promise<TreeNode | undefined> {
  const node = (await selectSlot(parent, step, options))?.node ?? undefined;
  const { entries } = await parent.container();
  const other = /^\d\d+$/.test(step)
    ? entries.find(({ inCompanion, index }) => inCompanion?.index === Number(step) && index !== node?.entry?.index)
    : undefined;
  if (!other?.inCompanion) return node;
  const { name } = other.inCompanion;
  throw new CrikitError(
    'argument',
    `${step} may be an entry of ${parent.name} or of ${name}, which number their sounds differently`,
    {
      hint: `Name it after its cue, or put it in a folder called ${name}.`,
    },
  );
}

/** The child that a file or a folder of changes stands for. The names that crikit gives come before any others. */
export async function childFor(
  parent: TreeNode,
  { name, isFolder }: TreeNode,
  options: TaskOptions,
): Promise<TreeNode | undefined> {
  await parent.children(options);
  const stem = isFolder ? name : stemOf(name);
  const decoded = (): Promise<TreeNode | undefined> => childDecodedAs(parent, isFolder ? name : `${stem}.wav`);
  const sameKind = (nodes: TreeNode[]): TreeNode[] => nodes.filter((node) => isFolder || !node.isFolder);
  const extracted = async (): Promise<TreeNode | undefined> =>
    sameKind(await childrenWithStem(parent, stemOf(name))).find((node) => foldName(node.name) === foldName(name));
  const searches = [
    ...(isFolder || /\.wav$/i.test(name) ? [decoded, extracted] : [extracted, decoded]),
    async () => soleOf(sameKind(await childrenWithStem(parent, stem))),
    async () =>
      isFolder ? undefined : sameKind([await parent.child(stem)].filter((node) => node !== undefined)).at(0),
    ...[name, stem].map(
      (step) => async () => (parent.isFolder ? undefined : selectUnambiguously(parent, step, options)),
    ),
  ];
  for (const search of searches) {
    const found = await search();
    if (found) return found;
  }
  return undefined;
}

async function noMatch(parent: TreeNode, change: TreeNode): Promise<CrikitError> {
  const children = await parent.children();
  const near = nearestNames(
    change.isFolder ? change.name : stemOf(change.name),
    children,
    ({ name }) => stemOf(name),
    LISTED_NAMES,
  );
  const names: string[] = [];
  for (const node of near) {
    names.push(isSound(await node.format().catch(() => null)) ? (await decodedPath(node)).join('/') : node.path);
  }
  const hint =
    names.length > 0 ? `The nearest ${names.length > 1 ? 'names are' : 'name is'} ${names.join(', ')}.` : undefined;
  return new CrikitError('argument', `it matches nothing in ${parent.path || parent.name || 'the game'}`, { hint });
}

/** The files at or below a node of the changes, without litter. */
async function filesIn(node: TreeNode): Promise<TreeNode[]> {
  if (!node.isFolder) return [node];
  const files: TreeNode[] = [];
  for (const child of await node.children())
    if (!isLitter(child.name)) for (const file of await filesIn(child)) files.push(file);
  return files;
}

/** Pairs each file in a folder of changes with the node of the game that it replaces. */
export async function matchChanges(
  game: TreeNode,
  changes: TreeNode,
  options: TaskOptions,
): Promise<{ matches: Match[]; failures: Failure[] }> {
  const byTarget = new Map<TreeNode, TreeNode>();
  const failures: Failure[] = [];

  async function matchFolder(parent: TreeNode, folder: TreeNode): Promise<void> {
    for (const change of await folder.children()) {
      try {
        if (isLitter(change.name)) continue;
        if (isSidecar(change.name) && !(await parent.child(change.name))) continue;
        if (change.damage) throw change.damage;
        if (change.isFolder && (await filesIn(change)).length === 0) continue;
        const target = await childFor(parent, change, options);
        if (!target) throw await noMatch(parent, change);
        const rival = byTarget.get(target);
        if (change.isFolder) await matchFolder(target, change);
        else if (rival)
          throw new CrikitError('argument', `it and the change ${rival.path} both stand for ${target.path}`, {
            hint: 'Keep one of them.',
          });
        else byTarget.set(target, change);
      } catch (error) {
        if (!(error instanceof CrikitError)) throw error;
        for (const file of await filesIn(change).catch(() => [change])) failures.push({ file, error });
      }
    }
  }

  await matchFolder(game, changes);
  for (const [target, file] of byTarget) {
    const outer = target.trail.slice(0, -1).find((node) => byTarget.has(node));
    if (outer)
      failures.push({
        file,
        error: new CrikitError(
          'argument',
          `it is inside ${outer.path}, which ${byTarget.get(outer)?.path ?? ''} replaces whole`,
          { hint: 'Keep one of them.' },
        ),
      });
  }
  return { matches: [...byTarget].map(([target, file]) => ({ file, target })), failures };
}
