import { type PcmSource, type TaskOptions, withReadAhead } from '@crikit/core';
import { writeWav } from '@crikit/wav';
import { type Audio, encode, type Loop, replace, type ReplaceOptions } from 'crikit';
import { indexesOf, parentOf } from '../logic/paths.js';
import type { Clip, NodePath } from '../protocol.js';
import { blobSource, collectBlob, spoolToBlob } from './blobs.js';
import { toPcm } from './clips.js';
import { containerAt, nodeAt, setRoot } from './file-tree.js';
import { keyOf, openSound, soundsAround } from './keyring.js';

/** Each read of a file is a round trip through the browser, so many small entries are best read several at a time. */
const MANY_ENTRIES = 256;
const READ_AHEAD_BYTES = 4 << 20;

function withLoop(audio: Audio, loop: Loop | null): PcmSource {
  return { ...audio, chunks: (options) => audio.chunks(options), loop };
}

export const makeWav = (clip: Clip): Promise<Blob> => collectBlob((sink) => writeWav(toPcm(clip), sink));

/** Rebuilds the container that holds `path`, with other content there. */
async function rebuildParent(path: NodePath, content: Blob, settings: ReplaceOptions): Promise<Blob> {
  const { source, options } = await nodeAt(parentOf(path));
  const { entries } = await containerAt(parentOf(path), {});
  const input = entries.length > MANY_ENTRIES ? withReadAhead(source, READ_AHEAD_BYTES) : source;
  const index = indexesOf(path).at(-1) ?? 0;
  return collectBlob((sink) =>
    replace(input, index, blobSource(content), sink, { ...options, ...settings, spool: spoolToBlob }),
  );
}

/** Stores bytes as they are, and rebuilds every container above. Nothing changes unless all of that succeeds. */
async function store(path: NodePath, content: Blob, task: TaskOptions): Promise<void> {
  task.signal?.throwIfAborted();
  if (parentOf(path) === '') setRoot(path, content);
  else await store(parentOf(path), await rebuildParent(path, content, { ...task, raw: true }), task);
}

/** Replaces a file. Audio that replaces audio is encoded like it. */
export async function replaceNode(path: NodePath, content: Blob | Clip, task: TaskOptions): Promise<void> {
  const file = content instanceof Blob ? content : await makeWav(content);
  const node = await nodeAt(path);
  const key = await keyOf(node);
  if (parentOf(path) !== '') return store(parentOf(path), await rebuildParent(path, file, { ...task, key }), task);

  const settings = { ...task, like: node.source, key, keyPool: () => soundsAround(path, task) };
  await store(path, await collectBlob((sink) => encode(file, sink, settings)), task);
}

/** Encodes a sound again, like itself but with another loop. */
export async function applyLoop(path: NodePath, loop: Loop | null, task: TaskOptions): Promise<void> {
  const node = await nodeAt(path);
  const { audio, key } = await openSound(node, {});
  const settings = { ...node.options, ...task, like: node.source, key, loop };
  await store(path, await collectBlob((sink) => encode(withLoop(audio, loop), sink, settings)), task);
}

/** A sound in another format, where `pcm` is a 16-bit WAV. */
export async function convert(path: NodePath, format: string, loop: Loop | null, task: TaskOptions): Promise<Blob> {
  const sound = withLoop((await openSound(await nodeAt(path), {})).audio, loop);
  return collectBlob((sink) =>
    format === 'pcm' ? writeWav(sound, sink, task) : encode(sound, sink, { ...task, format }),
  );
}
