import type { Loop } from 'crikit';
import { decodeInBrowser, download } from '../browser-files.js';
import { parentOf, rootOf } from '../logic/paths.js';
import { baseName, stemOf } from '../logic/wording.js';
import type { Description, NodePath } from '../protocol.js';
import { usePlayground } from './use-playground.js';

/** Web Audio does not tell a file's own rate, so one has to be chosen. */
const IMPORT_RATE = 44100;

/** What the buttons do. */
export interface Actions {
  saveStored: (path: NodePath) => Promise<void>;
  saveConverted: (path: NodePath, format: string, loop: Loop | null) => Promise<void>;
  saveZip: (paths: NodePath[], soundsAs: 'wav' | 'stored') => Promise<void>;
  replace: (path: NodePath, target: Description | null, file: File) => Promise<void>;
  /** Opens what the browser makes of a file as a new WAV, which can then be looped and encoded. */
  importSound: (path: NodePath) => Promise<void>;
  applyLoop: (path: NodePath, loop: Loop | null) => Promise<void>;
  revert: (root: NodePath) => Promise<void>;
}

export function useActions(): Actions {
  const { tasks, files } = usePlayground();
  const nameOf = (path: NodePath): string => baseName(files.itemAt(path)?.name ?? '');

  function fileNameOf(path: NodePath): string {
    const name = nameOf(path);
    const needsExtension = parentOf(path) !== '' && stemOf(name) === name;
    return needsExtension ? `${name}.${files.formats.get(path)?.extension ?? 'bin'}` : name;
  }

  /** A bank's companions have new bytes too, and are saved and undone with the bank. */
  async function refreshAfterEdit(path: NodePath): Promise<void> {
    await files.refresh(path, 'edit');
    for (const other of await tasks.call('changedWith', rootOf(path))) await files.refresh(other, 'revert');
  }

  return {
    saveStored: (path) =>
      tasks.act('Saving', async (call) => {
        const others = parentOf(path) === '' ? await call('changedWith', path) : [];
        for (const file of [path, ...others]) download(await call('saveStored', file), fileNameOf(file));
      }),
    saveConverted: (path, format, loop) =>
      tasks.act(format === 'pcm' ? 'Decoding' : 'Encoding', async (call) => {
        const name = `${stemOf(nameOf(path))}.${format === 'pcm' ? 'wav' : format}`;
        download(await call('saveConverted', path, format, loop), name);
      }),
    saveZip: (paths, soundsAs) =>
      tasks.act('Making the ZIP', async (call) => {
        const stem = paths.length === 1 ? stemOf(nameOf(paths[0])) : 'crikit';
        download(await call('saveZip', paths, soundsAs), `${stem}.zip`);
      }),
    replace: (path, target, file) =>
      tasks.act(`Replacing ${nameOf(path)}`, async (call) => {
        const sound = target?.sound;
        const needsBrowser = sound && !(await call('isReadableSound', file));
        await call('replace', path, needsBrowser ? await decodeInBrowser(file, sound.sampleRate) : file);
        await refreshAfterEdit(path);
      }),
    importSound: (path) =>
      tasks.act('Decoding', async (call) => {
        const clip = await decodeInBrowser(new File([await call('saveStored', path)], nameOf(path)), IMPORT_RATE);
        const file = new File([await call('makeWav', clip)], `${stemOf(nameOf(path))}.wav`);
        await files.add([{ folder: '', file }], call);
      }),
    applyLoop: (path, loop) =>
      tasks.act('Encoding with the new loop', async (call) => {
        await call('applyLoop', path, loop);
        await refreshAfterEdit(path);
      }),
    revert: (root) =>
      tasks.act('Undoing', async (call) => {
        const others = await call('changedWith', root);
        await call('revert', root);
        for (const file of [root, ...others]) await files.refresh(file, 'revert');
      }),
  };
}
