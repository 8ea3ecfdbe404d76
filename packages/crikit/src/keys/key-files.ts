// vgmstream's users keep a key beside the sound: in `NAME.hcakey` for one file, or in `.hcakey` for a whole folder.
import { effectiveKeyCode, toHex, viewOf } from '@crikit/core';
import { stemOf } from '../tree/file-names.js';
import type { TreeNode } from '../tree/node.js';

const MAX_BYTES = 256;

/** A key file's name, and the keys that it can be read as. */
export interface KeyFile {
  name: string;
  keys: string[];
}

/** Its bytes are text, three 16-bit numbers, a 64-bit code, or such a code and a subkey. */
function keysIn(bytes: Uint8Array, hasSubkey: boolean): string[] {
  const isWide = bytes[0] === 0xff && bytes[1] === 0xfe;
  const text = new TextDecoder(isWide ? 'utf-16le' : 'utf-8').decode(bytes).split(/[\r\n]/)[0];
  const keys = /^[^\p{Cc}\ufffd]+$/u.test(text) ? [text] : [];
  if (bytes.length === 6) keys.push(toHex(bytes).replace(/.{4}\B/g, '$&:'));
  const code = bytes.length === 8 || bytes.length === 10 ? viewOf(bytes).getBigUint64(0) : 0n;
  const subkey = bytes.length === 10 && !hasSubkey ? viewOf(bytes).getUint16(8) : 0;
  return code > 0n ? [...keys, String(effectiveKeyCode(code, subkey))] : keys;
}

/** The key files for a sound, the nearest first: beside it, beside its containers, and in the folders above. */
export async function keyFilesFor(sound: TreeNode, extensions: readonly string[]): Promise<KeyFile[]> {
  const files: KeyFile[] = [];
  for (const node of [sound.root, ...sound.trail].reverse()) {
    const stems = node.isFolder ? [] : [stemOf(node.name), node.name];
    const own = node.isFolder ? [] : [`${node.name}key`];
    const names = new Set([
      ...own,
      ...[...stems, ''].flatMap((stem) => extensions.map((extension) => `${stem}.${extension}`)),
    ]);
    for (const name of names) {
      const source = await node.place.findSibling?.(name);
      if (source && source.size <= MAX_BYTES)
        files.push({ name, keys: keysIn(await source.read(0, MAX_BYTES), Boolean(sound.subkey)) });
    }
  }
  return files;
}
