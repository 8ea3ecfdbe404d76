import type { Loop } from 'crikit';
import { decodeInBrowser, download } from '../browser-files.js';
import { parentOf } from '../logic/paths.js';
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

  return {
    saveStored: (path) =>
      tasks.act('Saving', async (call) => download(await call('saveStored', path), fileNameOf(path))),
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
        await files.refresh(path, 'edit');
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
        await files.refresh(path, 'edit');
      }),
    revert: (root) =>
      tasks.act('Undoing', async (call) => {
        await call('revert', root);
        await files.refresh(root, 'revert');
      }),
  };
}
