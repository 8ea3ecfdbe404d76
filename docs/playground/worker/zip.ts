import { checkpoint, type TaskOptions } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import { type ByteSource, CrikitError, FileNamer, type TreeNode, walk } from 'crikit';
import { decodeUnlocked, type KeyResult } from 'crikit/internal';
import { Zip, ZipPassThrough } from 'fflate';
import { explain, stemOf } from '../logic/wording.js';
import type { NodePath } from '../protocol.js';
import { BlobBuilder, spoolToBlob } from './blobs.js';
import { nodeAt, rootAt } from './file-tree.js';
import { keyring } from './keyring.js';

/** The limits of a ZIP without the 64-bit extension, less room for its directory. */
const MAX_FILES = 0xffff;
const MAX_BYTES = 2 ** 32 - 2 ** 26;

interface Leaf {
  node: TreeNode;
  folders: string[];
  name: string;
  isSound: boolean;
}

const tooLarge = (what: string): CrikitError =>
  new CrikitError('limit', `the ZIP would hold more than ${what}`, { hint: 'Save one container at a time.' });

async function findLeaves(paths: readonly NodePath[], task: TaskOptions): Promise<Leaf[]> {
  const leaves: Leaf[] = [];
  const namer = new FileNamer();
  for (const path of paths) {
    const start = await nodeAt(path);
    const { name } = start;
    const folders = paths.length > 1 ? rootAt(path).folder.split('/').filter(Boolean) : [];
    let top: string | undefined;
    for await (const file of walk(start, { signal: task.signal })) {
      if (paths.length > 1 && file.names.length > 0) top ??= namer.take(stemOf(name));
      const names = file.names.length > 0 ? file.names : [name];
      const count = leaves.push({
        node: file.node,
        folders: [...folders, ...(top === undefined ? [] : [top]), ...names.slice(0, -1)],
        name: names[names.length - 1],
        isSound: file.format?.kind === 'audio' && !file.error,
      });
      if (count > MAX_FILES) throw tooLarge('65,535 files');
    }
  }
  return leaves;
}

/** Hands out paths that are unique even where `a.adx` and `a.ahx` both become `a.wav`. */
function createPathNamer(): (folders: string[], name: string) => string {
  const namers = new Map<string, FileNamer>();
  return (folders, name) => {
    const folder = folders.join('/').toLowerCase();
    const namer = namers.get(folder) ?? new FileNamer();
    namers.set(folder, namer);
    return [...folders, namer.take(stemOf(name), name.slice(stemOf(name).length))].join('/');
  };
}

/** A sound as a WAV. One that fails gives null and a warning. */
async function decodeLeaf(
  { node, name }: Leaf,
  found: KeyResult | undefined,
  { signal, onWarning }: TaskOptions,
): Promise<ByteSource | null> {
  try {
    if (found instanceof CrikitError) throw found;
    return await spoolToBlob((sink) => decodeUnlocked(node, sink, { signal, key: found?.key }));
  } catch (error) {
    if (!(error instanceof CrikitError)) throw error;
    onWarning?.(new CrikitError(error.code, `${name} is saved as it is stored. ${explain(error)}`));
    return null;
  }
}

/** Every file in and below the given ones, as an uncompressed ZIP with a folder for each container. */
export async function saveZip(paths: NodePath[], soundsAs: 'wav' | 'stored', task: TaskOptions): Promise<Blob> {
  const leaves = await findLeaves(paths, task);
  const sounds = leaves.filter(({ isSound }) => isSound && soundsAs === 'wav').map(({ node }) => node);
  const keys = await keyring({ signal: task.signal }).unlock(sounds, () => task);
  const [output, takePath] = [new BlobBuilder(), createPathNamer()];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    output.append(bytes);
  });
  for (const [index, leaf] of leaves.entries()) {
    const wav = leaf.isSound && soundsAs === 'wav' ? await decodeLeaf(leaf, keys.get(leaf.node), task) : null;
    const source = wav ?? leaf.node.source;
    if (output.size + source.size > MAX_BYTES) throw tooLarge('4 GB');
    const member = new ZipPassThrough(takePath(leaf.folders, wav ? `${stemOf(leaf.name)}.wav` : leaf.name));
    zip.add(member);
    const onProgress = (fraction: number): void => task.onProgress?.((index + fraction) / leaves.length);
    await copyWithProgress(source, { write: (bytes) => Promise.resolve(member.push(bytes)) }, { ...task, onProgress });
    member.push(new Uint8Array(), true);
    await checkpoint(task, (index + 1) / leaves.length);
  }
  zip.end();
  return output.finish();
}
