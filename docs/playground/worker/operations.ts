import type { TaskOptions } from '@crikit/core';
import { writeWav } from '@crikit/wav';
import { type ByteSource, CrikitError, detect, type FieldNode, inspect } from 'crikit';
import type { Changes, NodePath, OperationName, Operations } from '../protocol.js';
import { blobSource, collectBlob } from './blobs.js';
import { adjust, currentNode, forget, replace, replaceFromFolder, revert, undo } from './changes.js';
import { describe } from './describe.js';
import { exportFile } from './exports.js';
import { findField, listFields } from './field-tree.js';
import { useKey } from './keys.js';
import { factsAt, kindOf, list, search } from './listing.js';
import { readPicture } from './pictures.js';
import { save, verifyAt } from './saving.js';
import { readClip, readPeaks, soundAt, toPcm } from './sounds.js';
import { readTable, tablesOf } from './tables.js';
import { addFiles, closeFile, nodeAt } from './workspace.js';

type Handlers = {
  [Name in OperationName]: (
    task: TaskOptions,
    ...args: Parameters<Operations[Name]>
  ) => ReturnType<Operations[Name]> | Promise<ReturnType<Operations[Name]>>;
};

const fields = new WeakMap<ByteSource, FieldNode[]>();

async function fieldsAt(path: NodePath): Promise<FieldNode[]> {
  const node = await currentNode(path);
  const found =
    fields.get(node.source) ??
    (await inspect(node).catch((error: unknown) => {
      if (error instanceof CrikitError) return [];
      throw error;
    }));
  fields.set(node.source, found);
  return found;
}

async function findLoop(path: NodePath, task: TaskOptions): Promise<Changes> {
  const { loop } = await (await import('@crikit/analysis')).findLoop(await soundAt(path, 'source', task), task);
  task.onNote?.('found where the music repeats. Listen to the seam');
  return adjust(path, { loop }, task);
}

export const handlers: Handlers = {
  addFiles: (_task, files) => addFiles(files),
  closeFile(_task, path) {
    closeFile(path);
    return forget(path);
  },
  makeSample: async (task) => (await import('./sample.js')).makeSample(task),
  makeWav: (_task, clip) => collectBlob((sink) => writeWav(toPcm(clip), sink)),
  list: async (task, path) => list(await nodeAt(path), task),
  search: (task, text) => search(text, task),
  rowFacts: (_task, paths) => Promise.all(paths.map(factsAt)),
  describe: (task, path) => describe(path, task),
  useKey: async (_task, path, key) => useKey(await nodeAt(path), key),
  readSound: async (task, path, version, from, count, repeats) =>
    readClip(await soundAt(path, version, task), from, count, repeats),
  readPeaks: async (task, path, version, start, end, columns) =>
    readPeaks(await soundAt(path, version, task), start, end, columns, task),
  readPicture: async (_task, video, seconds) => readPicture(await currentNode(video), seconds),
  async needsBrowser(_task, path, file) {
    const format = await detect(blobSource(file));
    return (
      (await kindOf(await currentNode(path))) === 'sound' &&
      (format?.kind ?? 'other') === 'other' &&
      format?.id !== 'ac3'
    );
  },
  replace: (task, path, file, raw) => replace(path, file, raw, task),
  replaceFromFolder: (task, path, files) => replaceFromFolder(path, files, task),
  adjust: (task, path, settings) => adjust(path, settings, task),
  findLoop: (task, path) => findLoop(path, task),
  revert: (_task, paths) => revert(paths),
  undo,
  save: (task, place) => save(place, task),
  export: (task, path, choice) => exportFile(path, choice, task),
  verify: (task, path) => verifyAt(path, task),
  listTables: async (_task, path) => (await tablesOf(await currentNode(path))).map(({ name }) => name),
  readTable: async (_task, path, key, firstRow) => readTable(await currentNode(path), key, firstRow),
  listFields: async (_task, path, parentKey) => listFields(await fieldsAt(path), parentKey),
  findField: async (_task, path, offset) => findField(await fieldsAt(path), offset),
  readBytes: async (_task, path, offset, length) =>
    (await (await currentNode(path)).source.read(offset, length)).slice(),
};
