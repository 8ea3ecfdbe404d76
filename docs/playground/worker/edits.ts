import type { TaskOptions } from '@crikit/core';
import { writeWav } from '@crikit/wav';
import { type ByteSource, copySource, encode, type Loop, replace, type ReplaceOptions, type TreeInput } from 'crikit';
import type { Clip, NodePath } from '../protocol.js';
import { blobSource, collectBlob, spoolToBlob } from './blobs.js';
import { toPcm } from './clips.js';
import { allTrees, nodeAt, rootAt, update } from './file-tree.js';
import { openSound, settledKeyOf } from './keyring.js';

export const makeWav = (clip: Clip): Promise<Blob> => collectBlob((sink) => writeWav(toPcm(clip), sink));

/** Replaces a file, in one pass over the file that it is in. Nothing changes unless that succeeds. */
async function change(path: NodePath, content: TreeInput, options: ReplaceOptions): Promise<void> {
  const node = await nodeAt(path);
  const settings = { ...options, key: await settledKeyOf(node), spool: spoolToBlob, strict: true };
  const keyPool = (): Promise<TreeInput[]> => Promise.resolve(allTrees().filter((tree) => tree !== node));
  const companions = new Map<string, Blob>();
  const writeCompanion = async (name: string, source: ByteSource): Promise<void> =>
    void companions.set(name, await collectBlob((sink) => copySource(source, sink)));
  const changed = await collectBlob((sink) =>
    node.parent
      ? replace(node.root, node.indexes.join('/'), content, sink, { ...settings, writeCompanion })
      : encode(content, sink, { ...settings, like: node, keyPool }),
  );
  options.signal?.throwIfAborted();
  update(rootAt(path), changed, companions);
}

/** Audio that replaces audio is encoded like it. */
export async function replaceNode(path: NodePath, content: Blob | Clip, task: TaskOptions): Promise<void> {
  await change(path, blobSource(content instanceof Blob ? content : await makeWav(content)), task);
}

/** Encodes a sound again, like itself but with another loop. */
export async function applyLoop(path: NodePath, loop: Loop | null, task: TaskOptions): Promise<void> {
  const range = loop && { start: { samples: loop.start }, end: { samples: loop.end } };
  await change(path, await nodeAt(path), { ...task, loop: range });
}

/** A sound in another format, where `pcm` is a 16-bit WAV. */
export async function convert(path: NodePath, format: string, loop: Loop | null, task: TaskOptions): Promise<Blob> {
  const { audio } = await openSound(await nodeAt(path), {});
  const sound = { ...audio, chunks: audio.chunks.bind(audio), loop };
  return collectBlob((sink) =>
    format === 'pcm' ? writeWav(sound, sink, task) : encode(sound, sink, { ...task, format }),
  );
}
