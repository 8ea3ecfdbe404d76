import type { TaskOptions } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import { CrikitError, type FieldNode, inspect, openAudio, verify } from 'crikit';
import { parentOf } from '../logic/paths.js';
import type { NodePath, OperationName, Operations } from '../protocol.js';
import { collectBlob } from './blobs.js';
import { toClip } from './clips.js';
import { describe, formatOf } from './describe.js';
import { applyLoop, convert, makeWav, replaceNode } from './edits.js';
import { findField, listFields } from './field-tree.js';
import { addFiles, companionPaths, listEntries, nodeAt, revert, rootAt } from './file-tree.js';
import { keyring, openSound, unlock } from './keyring.js';
import { makeSample } from './sample.js';
import { saveZip } from './zip.js';

type Handlers = {
  [Name in OperationName]: (
    task: TaskOptions,
    ...args: Parameters<Operations[Name]>
  ) => ReturnType<Operations[Name]> | Promise<ReturnType<Operations[Name]>>;
};

/** A parsed window takes megabytes, so only the last is kept. */
let inspected: { path: NodePath; root: Blob; fields: FieldNode[] } | undefined;

async function fieldsOf(path: NodePath): Promise<FieldNode[]> {
  const root = rootAt(path).current;
  if (inspected?.path === path && inspected.root === root) return inspected.fields;
  const fields = await inspect(await nodeAt(path)).catch(orElse([]));
  inspected = { path, root, fields };
  return inspected.fields;
}

/** Gives `fallback` for bad data, and lets any other error through. */
function orElse<Value>(fallback: Value): (error: unknown) => Value {
  return (error) => {
    if (error instanceof CrikitError) return fallback;
    throw error;
  };
}

export const handlers: Handlers = {
  addFiles: (_task, files) => addFiles(files),
  makeSample,
  makeWav: (_task, clip) => makeWav(clip),
  list: (task, path) => listEntries(path, task),
  detectFormats: (_task, paths) => Promise.all(paths.map((path) => nodeAt(path).then(formatOf, orElse(null)))),
  describe: async (task, path) => describe(await nodeAt(path), task),
  loadClip: async (task, path, version) => toClip((await openSound(await nodeAt(path, version), task)).audio, task),
  async saveStored(task, path) {
    if (parentOf(path) === '') return rootAt(path).current;
    const { source } = await nodeAt(path);
    return collectBlob((sink) => copyWithProgress(source, sink, task));
  },
  saveConverted: (task, path, format, loop) => convert(path, format, loop, task),
  saveZip: (task, paths, soundsAs) => saveZip(paths, soundsAs, task),
  useKey: async (task, path, key) => unlock(await nodeAt(path), task, key),
  recoverKey: async (task, path) => unlock(await nodeAt(path), task),
  isReadableSound: (_task, file) => openAudio(file).then(() => true, orElse(false)),
  replace: (task, path, content) => replaceNode(path, content, task),
  applyLoop: (task, path, loop) => applyLoop(path, loop, task),
  revert: (_task, root) => revert(rootAt(root)),
  changedWith: (_task, root) => companionPaths(rootAt(root)),
  async verify(task, path) {
    const node = await nodeAt(path);
    const { current, original } = rootAt(path);
    const before = current === original ? undefined : await nodeAt(path, 'original').catch(orElse(undefined));
    return verify(node, { ...task, key: (await keyring().known(node))?.key, like: before });
  },
  listFields: async (_task, path, parentKey) => listFields(await fieldsOf(path), parentKey),
  findField: async (_task, path, offset) => findField(await fieldsOf(path), offset),
  // A copy, since a view would take all of its buffer across to the page.
  readBytes: async (_task, path, offset, length) => (await (await nodeAt(path)).source.read(offset, length)).slice(),
};
