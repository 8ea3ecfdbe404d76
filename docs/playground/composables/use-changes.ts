import { computed, type ComputedRef, type Ref, ref, shallowRef } from 'vue';
import { choosePlace, decodeInBrowser, download } from '../browser-files.js';
import { ancestorsOf, baseName, isWithin } from '../logic/paths.js';
import type { Change, Changes as ChangeList, DroppedFile, NodePath, Settings } from '../protocol.js';
import type { Files } from './use-files.js';
import type { Call, Tasks } from './use-tasks.js';

/** From this size on a result is written straight to disk, where the browser can do that. */
const LARGE_BYTES = 200e6;
/** Web Audio does not tell a file's own rate, so one has to be chosen. */
const IMPORT_RATE = 48000;

export interface Changes {
  list: ComputedRef<Change[]>;
  canUndo: ComputedRef<boolean>;
  isSaved: Ref<boolean>;
  at: (path: NodePath) => Change | undefined;
  /** Whether a file is changed, or holds one that is. */
  touches: (path: NodePath) => boolean;
  replace: (path: NodePath, file: File, raw?: boolean) => Promise<void>;
  replaceFromFolder: (path: NodePath, files: Promise<DroppedFile[]> | DroppedFile[]) => Promise<void>;
  adjust: (path: NodePath, settings: Settings) => Promise<void>;
  findLoop: (path: NodePath) => Promise<void>;
  revert: (paths: NodePath[]) => Promise<void>;
  undo: () => Promise<void>;
  save: () => Promise<void>;
  close: (path: NodePath) => Promise<void>;
}

export function useChanges(tasks: Tasks, files: Files): Changes {
  const state = shallowRef<ChangeList>({ list: [], canUndo: false });
  const isSaved = ref(true);
  const list = computed(() => state.value.list);
  const byPath = computed(() => new Map(list.value.map((change) => [change.path, change])));
  const touched = computed(() => new Set(list.value.flatMap(({ path }) => [path, ...ancestorsOf(path)])));

  const change = (label: string, work: (call: Call) => Promise<ChangeList>): Promise<void> =>
    tasks.act(label, async (call) => {
      try {
        state.value = await work(call);
        isSaved.value = list.value.length === 0;
      } finally {
        // After a failure too, so that a setting that was refused does not stay on screen.
        files.touch();
      }
    });

  const replace = (path: NodePath, file: File, raw = false): Promise<void> =>
    change(`Encoding ${file.name}`, async (call) => {
      const clip = !raw && (await call('needsBrowser', path, file)) && (await decodeInBrowser(file, IMPORT_RATE));
      return call('replace', path, clip ? new File([await call('makeWav', clip)], file.name) : file, raw);
    });

  async function save(): Promise<void> {
    const changed = [...new Map(list.value.map(({ file }) => [file.path, file])).values()];
    const isLarge = changed.reduce((sum, { size }) => sum + size, 0) >= LARGE_BYTES;
    // The browser asks only in answer to a click. It empties the file that is chosen, so the original's name is not offered.
    const place = isLarge
      ? await choosePlace(
          changed.length === 1 && !changed[0].hasCompanions
            ? baseName(changed[0].path).replace(/(\.\w+)?$/, ' (changed)$1')
            : null,
        )
      : null;
    if (place === 'cancelled') return;
    await tasks.act('Saving', async (call) => {
      (await call('save', place)).forEach(download);
      isSaved.value = true;
    });
  }

  async function close(path: NodePath): Promise<void> {
    const count = list.value.filter((one) => isWithin(one.path, path)).length;
    if (
      count > 0 &&
      !isSaved.value &&
      !confirm(`Close ${path}, and lose its ${count === 1 ? 'change' : `${count} changes`}?`)
    )
      return;
    await tasks.act('Closing', async (call) => {
      state.value = await call('closeFile', path);
      isSaved.value ||= list.value.length === 0;
      await files.relist();
    });
  }

  return {
    ...{ list, isSaved, replace, save, close, canUndo: computed(() => state.value.canUndo) },
    at: (path) => byPath.value.get(path),
    touches: (path) => touched.value.has(path),
    replaceFromFolder: (path, dropped) =>
      change('Encoding the folder', async (call) => call('replaceFromFolder', path, await dropped)),
    adjust: (path, settings) => change('Encoding', (call) => call('adjust', path, settings)),
    findLoop: (path) => change('Looking for the loop', (call) => call('findLoop', path)),
    revert: (paths) => change('Undoing', (call) => call('revert', paths)),
    undo: () => change('Undoing', (call) => call('undo')),
  };
}
