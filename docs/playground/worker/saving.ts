import type { TaskOptions } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import {
  type ByteSource,
  type Change,
  CrikitError,
  edit,
  type EditedFile,
  type Finding,
  type TreeNode,
  verify,
} from 'crikit';
import { stemOf, verifyEdit } from 'crikit/internal';
import { baseName, isWithin } from '../logic/paths.js';
import type { Download, NodePath } from '../protocol.js';
import { collectBlob } from './blobs.js';
import { isOwnAudio, pending } from './changes.js';
import { keysOf } from './keys.js';
import { givenKeys, nodeAt, pathOf, slotAt } from './workspace.js';
import { zipOf } from './zip.js';

/** A browser asks before a page may download many files. */
const MOST_DOWNLOADS = 4;

/** A file to write, with its folders. */
export interface Output {
  path: string;
  source: ByteSource;
}

/** Lays out every container that holds one of some changes, once. */
async function editedFiles(
  paths: readonly NodePath[],
  task: TaskOptions,
): Promise<{ files: EditedFile[]; targets: TreeNode[] }> {
  const changes: Change[] = [];
  for (const [path, { result: source }] of pending())
    if (paths.includes(path)) changes.push({ source, ...((await slotAt(path)) ?? { node: await nodeAt(path) }) });
  return {
    files: await edit(changes, task),
    targets: changes.map((change) => ('node' in change ? change.node : change.container)),
  };
}

/** Shares one bar out among some files, by their sizes. */
function* withShares(outputs: readonly Output[], task: TaskOptions): Generator<Output & { task: TaskOptions }> {
  const total = outputs.reduce((sum, { source }) => sum + source.size, 0);
  let done = 0;
  for (const output of outputs) {
    const start = done;
    done += output.source.size;
    yield {
      ...output,
      task: { ...task, onProgress: (fraction) => task.onProgress?.((start + fraction * output.source.size) / total) },
    };
  }
}

export async function toDownloads(outputs: readonly Output[], zipName: string, task: TaskOptions): Promise<Download[]> {
  const names = new Set(outputs.map(({ path }) => baseName(path)));
  if (outputs.length > MOST_DOWNLOADS || names.size < outputs.length)
    return [
      {
        name: zipName,
        blob: await zipOf(
          outputs.map(({ path, source }) => ({ path, open: () => Promise.resolve(source) })),
          task,
        ),
      },
    ];
  const downloads: Download[] = [];
  for (const { path, source, task: own } of withShares(outputs, task))
    downloads.push({ name: baseName(path), blob: await collectBlob((sink) => copyWithProgress(source, sink, own)) });
  return downloads;
}

async function newFileIn(
  top: FileSystemDirectoryHandle,
  path: string,
): Promise<{ handle: FileSystemFileHandle; remove: () => Promise<void> }> {
  let folder = top;
  for (const name of path.split('/').slice(0, -1)) folder = await folder.getDirectoryHandle(name, { create: true });
  const name = baseName(path);
  if (await folder.getFileHandle(name).catch(() => null))
    throw new CrikitError('io', `${path} is in that folder already`, { hint: 'Choose an empty one.' });
  return { handle: await folder.getFileHandle(name, { create: true }), remove: () => folder.removeEntry(name) };
}

/** A browser keeps what is written aside until its stream is closed, so none is closed before all are whole. */
async function writeToDisk(outputs: readonly Output[], place: FileSystemHandle, task: TaskOptions): Promise<void> {
  const opened: { stream: FileSystemWritableFileStream; remove?: () => Promise<void> }[] = [];
  try {
    for (const { path, source, task: own } of withShares(outputs, task)) {
      const { handle, remove } =
        place.kind === 'file'
          ? { handle: place as FileSystemFileHandle, remove: undefined }
          : await newFileIn(place as FileSystemDirectoryHandle, path);
      const stream = await handle.createWritable();
      opened.push({ stream, remove });
      await copyWithProgress(
        source,
        { reuseBuffers: true, write: (bytes) => stream.write(bytes as Uint8Array<ArrayBuffer>) },
        own,
      );
    }
  } catch (error) {
    await Promise.allSettled(opened.map(({ stream, remove }) => stream.abort().finally(remove)));
    throw error;
  }
  for (const { stream } of opened) await stream.close();
  task.onNote?.(`saved ${outputs.map(({ path }) => baseName(path)).join(', ')}`);
}

export async function save(place: FileSystemHandle | null, task: TaskOptions): Promise<Download[]> {
  const outputs: Output[] = [];
  for (const { node, source } of (await editedFiles([...pending().keys()], task)).files) {
    const isLoopedOwn = !pending().get(pathOf(node))?.source && (await isOwnAudio(node));
    outputs.push({ path: isLoopedOwn ? `${stemOf(pathOf(node))}.wav` : pathOf(node), source });
  }
  if (!place || (place.kind === 'file' && outputs.length > 1)) return toDownloads(outputs, 'changed files.zip', task);
  await writeToDisk(outputs, place, task);
  return [];
}

/** Checks a file. If there are changes in it, those are checked as they will be saved, beside the original. */
export async function verifyAt(path: NodePath, task: TaskOptions): Promise<Finding[]> {
  const node = await nodeAt(path);
  const { files, targets } = await editedFiles(
    [...pending().keys()].filter((one) => isWithin(one, path)),
    task,
  );
  const found = [...(await keysOf(files.length > 0 ? targets : [node], task)).values()];
  const keys = [
    ...new Set([
      ...found.flatMap((result) => (result instanceof Error ? [] : result.key)),
      ...(found.length > 0 || node.isFolder ? givenKeys : []),
    ]),
  ];
  if (files.length === 0) return verify(node, { ...task, keys });
  const findings: Finding[] = [];
  for (const file of files.filter(({ companionOf }) => !companionOf))
    findings.push(
      ...(await verifyEdit(file, targets, { ...task, keys }, { others: files.filter((other) => other !== file) })),
    );
  return findings;
}
