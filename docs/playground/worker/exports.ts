// What the command's decode, encode, extract, pack, encrypt and decrypt make, as downloads.
import type { TaskOptions, Writer } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import {
  type ByteSource,
  CrikitError,
  decode,
  decrypt,
  encode,
  encrypt,
  pack,
  planExtraction,
  type TreeNode,
} from 'crikit';
import { decodedPath, decodeUnlocked, isClaimed, pathBelow, stemOf, visitAll } from 'crikit/internal';
import { explain } from '../logic/wording.js';
import type { Download, Export, NodePath } from '../protocol.js';
import { collectBlob, spoolToBlob } from './blobs.js';
import { currentNode, encoderSettings, pending } from './changes.js';
import { keyOf, keysOf } from './keys.js';
import { type Output, toDownloads } from './saving.js';
import { nodeAt, slotAt } from './workspace.js';
import { zipOf } from './zip.js';

/** The game's sounds as WAVs, under the paths by which a dropped folder finds its way back. */
async function zipSounds(top: TreeNode, task: TaskOptions): Promise<Blob> {
  const sounds: TreeNode[] = [];
  for await (const { node, format, error } of visitAll(top, {
    ...task,
    isLeftOut: async (one) => one !== top && isClaimed(one),
  })) {
    if (error) task.onWarning?.(new CrikitError(error.code, `${node.name} is left out. ${explain(error)}`));
    else if (format?.kind === 'audio') sounds.push(node);
  }
  if (sounds.length === 0) throw new CrikitError('unsupported', 'there is no sound in it');
  const [keys, files] = [await keysOf(sounds, task), [] as Parameters<typeof zipOf>[0][number][]];
  for (const sound of sounds) {
    const found = keys.get(sound);
    const open = (): Promise<ByteSource> =>
      found instanceof Error
        ? Promise.reject(found)
        : spoolToBlob((sink) => decodeUnlocked(sound, sink, { signal: task.signal, key: found?.key }));
    files.push({ path: (await decodedPath(sound)).slice(top.trail.length).join('/'), open });
  }
  return zipOf(files, task);
}

async function zipEntries(node: TreeNode, task: TaskOptions): Promise<Blob> {
  const { files, damage } = await planExtraction(node, task);
  for (const error of damage) task.onWarning?.(error);
  return zipOf(
    files.map(({ name, write }) => ({ path: name, open: () => spoolToBlob(write) })),
    task,
  );
}

async function filesBelow(folder: TreeNode): Promise<TreeNode[]> {
  const below = (await folder.children()).map(async (child) => (child.isFolder ? filesBelow(child) : [child]));
  return (await Promise.all(below)).flat();
}

async function packFolder(node: TreeNode, wanted: string, task: TaskOptions): Promise<Download[]> {
  const files = new Map((await filesBelow(node)).map((file) => [pathBelow(node, file), file.source]));
  const folder = {
    names: [...files.keys()].filter((path) => !path.includes('/')),
    below: [...files.keys()].filter((path) => path.includes('/')),
    open: (path: string) => files.get(path) ?? null,
  };
  const manifest = files.get('crikit.json');
  const text = manifest && new TextDecoder().decode(await manifest.read(0, 4096));
  const [format = wanted, name = `${node.name}.${format}`] = ['format', 'name'].map(
    (field) => new RegExp(`^  "${field}": "([^"\\\\/]+)"`, 'm').exec(text ?? '')?.[1],
  );
  const outputs: Output[] = [];
  const writeCompanion = (path: string, source: ByteSource): Promise<void> =>
    Promise.resolve(void outputs.push({ path, source }));
  const source = await spoolToBlob((sink) =>
    pack(folder, sink, {
      ...task,
      format: manifest ? undefined : wanted,
      encode: !!manifest,
      spool: spoolToBlob,
      writeCompanion,
    }),
  );
  return toDownloads([{ path: name, source }, ...outputs], `${node.name}.zip`, task);
}

export async function exportFile(path: NodePath, choice: Export, task: TaskOptions): Promise<Download[]> {
  const node = await currentNode(path);
  const original = (await slotAt(path)) ? node : await nodeAt(path);
  const stem = stemOf(node.name) || 'sounds';
  const one = async (name: string, writer: Writer): Promise<Download[]> => [{ name, blob: await collectBlob(writer) }];
  const keyed = async (): Promise<TaskOptions & { key?: string }> => ({
    ...task,
    key: (await keyOf(original, task))?.key,
  });
  switch (choice.as) {
    case 'copy':
      return one(node.name, (sink) => copyWithProgress(node.source, sink, task));
    case 'sounds':
      return [{ name: `${stem}.zip`, blob: await zipSounds(original, task) }];
    case 'entries':
      return [{ name: `${stem}.zip`, blob: await zipEntries(original, task) }];
    case 'packed':
      return packFolder(node, choice.format, task);
    case 'wav':
      return one(`${stem}.wav`, async (sink) => decode(node, sink, { ...(await keyed()), ...choice }));
    case 'decrypted':
      return one(node.name, async (sink) => decrypt(node, sink, await keyed()));
    case 'encrypted':
      return one(node.name, (sink) => encrypt(node, sink, { ...task, key: choice.key }));
    case 'encoded': {
      const change = pending().get(path);
      // Encoding a sound into the format that it has could only make it worse.
      if ((await node.format())?.extension === choice.format && choice.format !== 'wav')
        return exportFile(path, { as: 'copy' }, task);
      const input = change?.source ? await change.source.audio(task) : await original.audio(await keyed());
      const settings = {
        ...encoderSettings({ loop: change?.loop, volume: change?.volume === 'match' ? undefined : change?.volume }),
        format: choice.format,
      };
      return one(`${stem}.${choice.format}`, (sink) =>
        encode(input, sink, { ...task, ...settings, spool: spoolToBlob }),
      );
    }
  }
}
