// Decoding a tree mirrors it: a sound becomes a WAV, and a folder or a container that holds sounds becomes a folder.
// Applying changes has to find its way back, so both get their names here.
import { type Format, isSound } from '../format.js';
import { isClaimed } from './companions.js';
import { FileNamer, foldName, safeStem, stemOf } from './file-names.js';
import type { TreeNode } from './node.js';
import { visitAll } from './walk.js';

/** The children of each node, grouped so that names can clash only within a group. Most are alone in theirs. */
const groups = new WeakMap<readonly TreeNode[], Map<string, Group | TreeNode>>();

interface Group {
  nodes: TreeNode[];
  byStem?: Map<string, TreeNode[]>;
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
    groups.set(children, (table = new Map<string, Group | TreeNode>()));
    for (const node of children) {
      const key = groupKey(ownStem(node));
      const others = table.get(key);
      if (others && 'nodes' in others) others.nodes.push(node);
      else table.set(key, others ? { nodes: [others, node] } : node);
    }
  }
  const found = table.get(groupKey(stem));
  return !found || 'nodes' in found ? found : { nodes: [found] };
}

async function holdsSounds(node: TreeNode): Promise<boolean> {
  if (await isClaimed(node).catch(() => false)) return false;
  for await (const { format, error } of visitAll(node, {})) if (isSound(format) && !error) return true;
  return false;
}

const formatOf = (node: TreeNode): Promise<Format | null> => node.format().catch(() => null);
const takeName = (namer: FileNamer, node: TreeNode, format: Format | null): string =>
  namer.take(ownStem(node), isSound(format) ? '.wav' : '');

async function nameGroup(nodes: readonly TreeNode[]): Promise<Map<TreeNode, string>> {
  const [namer, names] = [new FileNamer(), new Map<TreeNode, string>()];
  const formats = await Promise.all(nodes.map(formatOf));
  // A soundtrack's MP3 does not take the name of the game's own sound beside it.
  const isLate = (at: number): number => Number(formats[at]?.isCommon ?? formats[at]?.isMedia ?? false);
  for (const at of [...nodes.keys()].sort((a, b) => isLate(a) - isLate(b))) {
    const node = nodes[at];
    if (nodes.length === 1 || (await holdsSounds(node))) names.set(node, takeName(namer, node, formats[at]));
  }
  return names;
}

const namesIn = (group: Group): Promise<Map<TreeNode, string>> => (group.names ??= nameGroup(group.nodes));

/** The names of the folders and of the WAV that a sound decodes to, below the root of its tree. */
export async function decodedPath(sound: TreeNode): Promise<string[]> {
  const names: string[] = [];
  for (const node of sound.trail) {
    const group = node.parent && (await groupOf(node.parent, ownStem(node)));
    if (group?.nodes.length === 1) names.push(takeName(new FileNamer(), node, await formatOf(node)));
    else names.push((group && (await namesIn(group)).get(node)) ?? safeStem(node.name));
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
  const group = await groupOf(parent, stem);
  if (group && !group.byStem) {
    group.byStem = new Map();
    for (const node of group.nodes) {
      const folded = foldName(ownStem(node));
      if (!group.byStem.get(folded)?.push(node)) group.byStem.set(folded, [node]);
    }
  }
  return group?.byStem?.get(foldName(stem)) ?? [];
}
