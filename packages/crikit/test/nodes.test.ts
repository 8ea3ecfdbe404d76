import { describe, expect, test } from '@jest/globals';
import { createAfs } from '@crikit/afs';
import { toSource } from '@crikit/core';
import { bytesOf, expectSameBytes, patched, syntheticAwb } from '@crikit/testing';
import { edit, findNode, formats, openTree, walk } from 'crikit';
import { loadHandler } from '../src/formats/handlers.js';
import { FORMATS } from '../src/formats/index.js';
import { adxOf, afsOf, bytesAt, folderOf, movieOf, sound } from './files.js';

async function disc() {
  const voice = await adxOf(sound(99));
  const names = ['same.adx', 'same.adx', 'SAME.ADX', 'a+b.adx', '0', undefined];
  const archive = await createAfs(names.map((name) => ({ name, data: voice })));
  return folderOf({
    SOUND: {
      'BGM.AFS': patched(archive, Buffer.from(archive).indexOf('a+b'), Buffer.from('a/b')),
      'se.awb': syntheticAwb([voice, voice]),
    },
    'DATA.AFS': afsOf({ 'OP.SFD': movieOf([voice]) }),
  });
}

describe('a path', () => {
  test.each([
    ['SOUND/BGM.AFS/3', [3]],
    ['sound\\bgm.afs\\same~2.adx', [1]],
    ['SOUND/BGM.AFS/a/b.adx', [3]],
    ['SOUND/BGM/05.adx', [5]],
    ['SOUND/se.awb/id:1', [1]],
    ['DATA.AFS/OP.SFD/0xE0', [0, 1]],
  ])('%s selects its entry', async (path, indexes) => {
    expect((await findNode(await disc(), path)).indexes).toEqual(indexes);
  });

  test.each([
    ['SOUND/BGM.AFS/same.adx', /ambiguous.*0, 1/],
    ['SOUND/BGM.AFS/9', /no entry "9" in SOUND\/BGM.AFS/],
    ['../SOUND', /no entry/],
    ['SOUND/BGM.AFS/3/0', /no entr/],
  ])('%s is refused', async (path, message) => {
    await expect(findNode(await disc(), path)).rejects.toThrow(message);
  });

  test('of a node leads back to that node, whatever the names are', async () => {
    const root = openTree(await disc());
    let count = 0;
    for await (const { node } of walk(root)) count += Number((await findNode(root, node.path)) === node);
    expect(count).toBe(10);
  });
});

test('an edit at two depths gives one file, which is read only when asked', async () => {
  const archive = await afsOf({
    'in.afs': afsOf({ a: new Uint8Array(9), b: new Uint8Array(9) }),
    big: new Uint8Array(1 << 22),
  });
  const source = toSource(archive);
  let readBytes = 0;
  const root = openTree({
    size: source.size,
    read: (offset, length) => ((readBytes += length), source.read(offset, length)),
  });
  const [first, second] = [new Uint8Array(5000).fill(1), new Uint8Array(3).fill(2)];
  const files = await edit([
    { node: await findNode(root, 'in.afs/a'), source: toSource(first) },
    { node: await findNode(root, 'in.afs/b'), source: toSource(second) },
  ]);
  expect([files.length, readBytes < archive.length / 4]).toEqual([1, true]);
  const result = await bytesOf(files[0].source);
  expectSameBytes(await bytesAt(result, 'in.afs/a'), first);
  expectSameBytes(await bytesAt(result, 'in.afs/b'), second);
});

test.each(FORMATS.filter(({ kind }) => kind !== 'other'))(
  'the registry claims for $extension what its handler does',
  async (format) => {
    const handler = await loadHandler(format);
    const parts = { decode: 'openAudio', encode: 'encode', edit: 'pack', encrypt: 'encrypt' };
    expect(formats).toContain(format);
    for (const [capability, part] of Object.entries(parts))
      expect([capability, format.can.includes(capability)]).toEqual([
        capability,
        part in handler || (capability === 'edit' && (format.hasFixedEntries ?? format.isDisc) === true),
      ]);
    expect('formOf' in handler).toBe('encode' in handler);
    if (format.can.includes('list')) expect(handler).toHaveProperty('openContainer');
    if ('recoverKeys' in handler) expect(format.can).toContain('recover-key');
  },
);
