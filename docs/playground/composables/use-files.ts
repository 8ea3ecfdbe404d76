import type { FormatInfo } from 'crikit';
import { computed, type ComputedRef, reactive, type Ref, ref, shallowReactive } from 'vue';
import { indexesOf, isWithin, parentOf, rootOf } from '../logic/paths.js';
import type { DroppedFile, Listed, NodePath } from '../protocol.js';
import type { Call, Tasks } from './use-tasks.js';

export interface Files {
  /** The entries of every open container, and the opened files under the empty path. */
  branches: ReadonlyMap<NodePath, Listed[]>;
  roots: ComputedRef<Listed[]>;
  /** The formats of the rows that have been on screen. */
  formats: ReadonlyMap<NodePath, FormatInfo | null>;
  edited: ReadonlySet<NodePath>;
  selectedPath: Ref<NodePath>;
  /** Goes up whenever what is known of a file may have changed. */
  revision: Ref<number>;
  itemAt: (path: NodePath) => Listed | undefined;
  isChanged: (path: NodePath) => boolean;
  add: (files: DroppedFile[], call: Call) => Promise<void>;
  detect: (paths: NodePath[]) => Promise<void>;
  toggle: (path: NodePath) => Promise<void>;
  /** Reads again what an edit at `path` has changed, or what reverting the file at `path` has. */
  refresh: (path: NodePath, cause: 'edit' | 'revert') => Promise<void>;
}

export function useFiles(tasks: Tasks): Files {
  const branches = shallowReactive(new Map<NodePath, Listed[]>());
  const formats = shallowReactive(new Map<NodePath, FormatInfo | null>());
  const edited = reactive(new Set<NodePath>());
  const roots = computed(() => branches.get('') ?? []);
  const selectedPath = ref('');
  const revision = ref(0);

  const itemAt = (path: NodePath): Listed | undefined => branches.get(parentOf(path))?.[indexesOf(path).at(-1) ?? -1];

  function forget(known: Map<NodePath, unknown> | Set<NodePath>, top: NodePath): void {
    for (const path of known.keys()) if (isWithin(path, top)) known.delete(path);
  }

  async function detect(paths: NodePath[]): Promise<void> {
    const unknown = paths.filter((path) => !formats.has(path));
    if (unknown.length === 0) return;
    const found = await tasks.call('detectFormats', unknown);
    unknown.forEach((path, index) => formats.set(path, found[index]));
  }

  async function toggle(path: NodePath): Promise<void> {
    if (!branches.has(path))
      return tasks.load('Opening', async (call) => void branches.set(path, await call('list', path)));
    if (isWithin(selectedPath.value, path)) selectedPath.value = path;
    forget(branches, path);
  }

  async function add(files: DroppedFile[], call: Call): Promise<void> {
    if (files.length === 0) throw new Error('There are no files in that.');
    const added = await call('addFiles', files);
    branches.set('', [...roots.value, ...added]);
    const [{ path }] = added;
    selectedPath.value = path;
    await detect([path]);
    if (formats.get(path)?.kind === 'container') await toggle(path);
  }

  async function refresh(path: NodePath, cause: 'edit' | 'revert'): Promise<void> {
    const root = rootOf(path);
    if (selectedPath.value !== path && isWithin(selectedPath.value, path) && cause === 'edit')
      selectedPath.value = path;
    if (cause === 'edit') forget(branches, path);
    forget(edited, path);
    if (cause === 'edit') edited.add(path);
    const { size } = await tasks.call('saveStored', root);
    branches.set('', roots.value.with(Number(root), { ...roots.value[Number(root)], size }));
    for (const open of [...branches.keys()].filter((key) => isWithin(key, root))) {
      const entries = await tasks.call('list', open).catch(() => null);
      // What was a container before a revert need not be one after it.
      if (entries) branches.set(open, entries);
      else branches.delete(open);
    }
    forget(formats, path);
    if (!itemAt(selectedPath.value)) selectedPath.value = root;
    revision.value++;
  }

  const isChanged = (path: NodePath): boolean => [...edited].some((edit) => isWithin(edit, path));
  return { branches, roots, formats, edited, selectedPath, revision, itemAt, isChanged, add, detect, toggle, refresh };
}
