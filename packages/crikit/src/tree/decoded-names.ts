// Decoding a tree mirrors it: a sound becomes a WAV, and a folder or a container that holds sounds becomes a folder.
// Applying changes has to find its way back, so both get their names here.
import { isSound } from '../format.js';
import { isClaimed } from './companions.js';
import { FileNamer, foldName, safeStem, stemOf } from './file-names.js';
import type { TreeNode } from './node.js';
import { visitAll } from './walk.js';

/** The children of each node, grouped so that names can clash only within a group. */
const groups = new WeakMap<readonly TreeNode[], Map<string, Group>>();

interface Group {
  nodes: TreeNode[];
  byStem: Map<string, TreeNode[]>;
  names?: Promise<Map<TreeNode, string>>;
  /** The reverse of `names`, with the names folded. */
  byName?: Map<string, TreeNode>;
}

const ownStem = (node: TreeNode): string => (node.isFolder ? node.name : stemOf(node.name));
const groupKey = (stem: string): string => foldName(safeStem(stem)).replace(/(?:~\d+|\.wav)+$/, '');

async function groupOf(parent: TreeNode, stem: string): Promise<Group | undefined> {
  const children = await parent.children();
  let table = groups.get(children);
  if (!table) {
    groups.set(children, (table = new Map<string, Group>()));
    for (const node of children) {
      const [key, folded] = [groupKey(ownStem(node)), foldName(ownStem(node))];
      const group = table.get(key) ?? { nodes: [], byStem: new Map<string, TreeNode[]>() };
      table.set(key, group);
      group.nodes.push(node);
      if (!group.byStem.get(folded)?.push(node)) group.byStem.set(folded, [node]);
    }
  }
  return table.get(groupKey(stem));
}

async function holdsSounds(node: TreeNode): Promise<boolean> {
  if (await isClaimed(node).catch(() => false)) return false;
  for await (const { format, error } of visitAll(node, {})) if (isSound(format) && !error) return true;
  return false;
}

async function nameGroup(nodes: readonly TreeNode[]): Promise<Map<TreeNode, string>> {
  const [namer, names] = [new FileNamer(), new Map<TreeNode, string>()];
  const formats = await Promise.all(nodes.map((node) => node.format().catch(() => null)));
  // A soundtrack's MP3 does not take the name of the game's own sound beside it.
  const isLate = (at: number): number => Number(formats[at]?.isCommon ?? formats[at]?.isMedia ?? false);
  for (const at of [...nodes.keys()].sort((a, b) => isLate(a) - isLate(b))) {
    const node = nodes[at];
    if (nodes.length === 1 || (await holdsSounds(node)))
      names.set(node, namer.take(ownStem(node), isSound(formats[at]) ? '.wav' : ''));
  }
  return names;
}

const namesIn = (group: Group): Promise<Map<TreeNode, string>> => (group.names ??= nameGroup(group.nodes));

/** The names of the folders and of the WAV that a sound decodes to, below the root of its tree. */
export async function decodedPath(sound: TreeNode): Promise<string[]> {
  const names: string[] = [];
  for (const node of sound.trail) {
    const group = node.parent && (await groupOf(node.parent, ownStem(node)));
    names.push((group && (await namesIn(group)).get(node)) ?? safeStem(node.name));
  }
  return names;
}

/** The child that decodes to a file or a folder of this name, in any letter case. */
export async function childDecodedAs(parent: TreeNode, name: string): Promise<TreeNode | undefined> {
  const group = await groupOf(parent, name);
  if (!group) return undefined;
  group.byName ??= new Map([...(await namesIn(group))].map(([node, own]) => [foldName(own), node]));
  return group.byName.get(foldName(name));
}

/** The children that have this name but for their extension and letter case. */
export async function childrenWithStem(parent: TreeNode, stem: string): Promise<TreeNode[]> {
  return (await groupOf(parent, stem))?.byStem.get(foldName(stem)) ?? [];
}
