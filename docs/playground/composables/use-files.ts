import { type Ref, ref, shallowReactive, shallowRef, watch } from 'vue';
import { ancestorsOf, childOf, isWithin, parentOf } from '../logic/paths.js';
import type { DroppedFile, NodePath, Row, RowFacts } from '../protocol.js';
import type { Call, Tasks } from './use-tasks.js';

/** The last step of the row that stands for a container's other files. No name has it. */
const ASIDE = ':others';
const SEARCH_DELAY_MILLISECONDS = 200;

export interface Files {
  /** The rows under everything that is open, and the opened files under the empty path. */
  branches: ReadonlyMap<NodePath, Row[]>;
  /** The length and the loop of the sounds that have been on screen. */
  facts: ReadonlyMap<NodePath, RowFacts | null>;
  selectedPath: Ref<NodePath>;
  query: Ref<string>;
  /** Null unless there is a search. */
  found: Ref<Row[] | null>;
  /** Goes up whenever what is known of a file may have changed. */
  revision: Ref<number>;
  add: (files: DroppedFile[], call: Call) => Promise<void>;
  toggle: (path: NodePath) => Promise<void>;
  /** Opens what lies above a file, and selects it. */
  reveal: (path: NodePath) => Promise<void>;
  readFacts: (paths: NodePath[]) => Promise<void>;
  /** Lists again all that is open, since files have come or gone. */
  relist: () => Promise<void>;
  /** Forgets what a change may have outdated. */
  touch: () => void;
  /** The sound before or after the selected one, in its container or among what was found. */
  neighbour: (step: 1 | -1) => NodePath | undefined;
}

export const isAsideRow = (path: NodePath): boolean => path.endsWith(`/${ASIDE}`);

export function useFiles(tasks: Tasks): Files {
  const branches = shallowReactive(new Map<NodePath, Row[]>());
  const asides = new Map<NodePath, Row[]>();
  const facts = shallowReactive(new Map<NodePath, RowFacts | null>());
  const [selectedPath, query, revision, found] = [ref(''), ref(''), ref(0), shallowRef<Row[] | null>(null)];

  async function open(path: NodePath, call: Call): Promise<void> {
    if (isAsideRow(path)) return void branches.set(path, asides.get(path) ?? []);
    const rows = await call('list', path);
    const aside = path === '' ? [] : rows.filter(({ isAside }) => isAside);
    if (aside.length === 0 || aside.length === rows.length) return void branches.set(path, rows);
    const group: Row = {
      path: childOf(path, ASIDE),
      name: `Other files (${aside.length})`,
      kind: 'folder',
      format: null,
      size: 0,
      slot: null,
      isAside: true,
    };
    asides.set(group.path, aside);
    branches.set(path, [...rows.filter(({ isAside }) => !isAside), group]);
  }

  async function toggle(path: NodePath): Promise<void> {
    if (!branches.has(path)) return tasks.load('Opening', (call) => open(path, call));
    if (isWithin(selectedPath.value, path)) selectedPath.value = path;
    for (const key of branches.keys()) if (isWithin(key, path)) branches.delete(key);
  }

  async function reveal(path: NodePath): Promise<void> {
    for (const above of ancestorsOf(path)) if (!branches.has(above)) await toggle(above);
    const group = childOf(parentOf(path), ASIDE);
    if (asides.get(group)?.some((row) => row.path === path) && !branches.has(group)) await toggle(group);
    selectedPath.value = path;
  }

  function touch(): void {
    facts.clear();
    revision.value++;
  }

  async function relist(): Promise<void> {
    for (const path of new Set(['', ...branches.keys()]))
      await open(path, tasks.call).catch(() => branches.delete(path));
    const isListed = (path: NodePath): boolean =>
      [...branches.values()].some((rows) => rows.some((row) => row.path === path));
    if (!isListed(selectedPath.value)) selectedPath.value = branches.get('')?.at(0)?.path ?? '';
    query.value = '';
    touch();
  }

  async function add(files: DroppedFile[], call: Call): Promise<void> {
    if (files.length === 0) throw new Error('There are no files in that.');
    const added = await call('addFiles', files);
    await relist();
    const rows = branches.get('')?.filter(({ path }) => added.includes(path)) ?? [];
    const { path, kind } = rows.find(({ isAside, kind: own }) => !isAside && own !== 'other') ?? rows[0];
    selectedPath.value = path;
    // If it does not open, the detail pane says why.
    if (['folder', 'container', 'movie'].includes(kind)) await open(path, call).catch(() => undefined);
  }

  async function readFacts(paths: NodePath[]): Promise<void> {
    const [unknown, asked] = [paths.filter((path) => !facts.has(path)), revision.value];
    const results = unknown.length > 0 ? await tasks.call('rowFacts', unknown) : [];
    if (asked === revision.value) results.forEach((result, at) => facts.set(unknown[at], result));
  }

  function neighbour(step: 1 | -1): NodePath | undefined {
    const sounds = (found.value ?? branches.get(parentOf(selectedPath.value)) ?? []).filter(
      ({ kind }) => kind === 'sound',
    );
    const at = sounds.findIndex(({ path }) => path === selectedPath.value);
    return at < 0 ? undefined : sounds[at + step]?.path;
  }

  watch(query, (text, _old, onCleanup) => {
    if (text.trim() === '') {
      found.value = null;
      return void reveal(selectedPath.value);
    }
    const controller = new AbortController();
    const run = (): Promise<void> =>
      tasks.load(
        'Searching',
        async (call) => void (found.value = await call('search', text.trim())),
        controller.signal,
      );
    const timer = setTimeout(run, SEARCH_DELAY_MILLISECONDS);
    onCleanup(() => {
      clearTimeout(timer);
      controller.abort();
    });
  });
  return {
    branches,
    facts,
    selectedPath,
    query,
    found,
    revision,
    add,
    toggle,
    reveal,
    readFacts,
    relist,
    touch,
    neighbour,
  };
}
