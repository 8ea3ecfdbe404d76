import { describe, expect, test } from '@jest/globals';
import { decodeAdx } from '@crikit/adx';
import { readPcm } from '@crikit/core';
import { expectSameBytes, expectSameSamples, syntheticHca } from '@crikit/testing';
import { collectBytes, decrypt, encrypt, findNode, openTree, openUnlocked } from 'crikit';
import { Keyring } from 'crikit/internal';
import { adxOf, encoded, folderOf, sound } from './files.js';

const locked = async (file, options) => collectBytes(async (sink) => encrypt(await file, sink, options));
const unlocked = (file, options = {}) => collectBytes((sink) => decrypt(file, sink, options));

describe('a key file', () => {
  const code = Buffer.from('00001234ABCD5678', 'hex');
  test.each([
    ['.hcakey', code],
    ['a.hcakey', code],
    ['a.hca.hcakey', '0x1234ABCD5678\r\n'],
    ['A.HCAKEY', `\ufeff${0x1234abcd5678}`],
  ])('called %s opens the HCA beside it', async (name, content) => {
    const key = String(0x1234abcd5678);
    const file = await locked(syntheticHca(), { key });
    const notes = [];
    const node = await findNode(folderOf({ 'a.hca': file, [name]: content }), 'a.hca');
    expectSameBytes(
      await unlocked(node, { onNote: (note) => notes.push(note.toLowerCase()) }),
      await unlocked(file, { key }),
    );
    expect(notes).toEqual([`took the key from ${name.toLowerCase()}`]);
  });

  test.each([
    ['three words', Buffer.from('52814f094b25', 'hex'), '5281:4f09:4b25'],
    ['a key string', 'karaage', 'karaage'],
  ])('with %s opens an ADX that is too short to give its key away', async (_name, content, key) => {
    const plain = await adxOf(sound(64));
    const folder = folderOf({ '.adxkey': content, in: { 'a.adx': locked(plain, { key }) } });
    expectSameBytes(await unlocked(await findNode(folder, 'in/a.adx')), plain);
  });
});

test('each sound takes the given key that fits it, and the key of the rest is recovered', async () => {
  const keys = { 'a.adx': 'first', 'b.adx': '123456789', 'c.adx': 'not given' };
  const plain = await adxOf(sound(200_000));
  const root = openTree(
    folderOf(Object.fromEntries(Object.entries(keys).map(([name, key]) => [name, locked(plain, { key })]))),
  );
  const sounds = await root.children();
  const found = await new Keyring([root], { keys: ['123456789', 'first'] }).unlock(sounds, () => ({}));
  for (const node of sounds) expectSameBytes(await unlocked(node, found.get(node)), plain);
});

test('a key that fits nothing is an error, and is not made up for', async () => {
  await expect(unlocked(await locked(adxOf(sound(200_000)), { key: 'right' }), { key: 'wrong' })).rejects.toMatchObject(
    { code: 'key' },
  );
});

test('a sound that is too short to settle its key gets it from the others in its tree', async () => {
  const key = '987654321012';
  const short = await adxOf(sound(1500));
  const folder = folderOf({
    'short.adx': locked(short, { key }),
    'long.adx': locked(adxOf(sound(400_000, 1, 2)), { key }),
  });
  const like = await findNode(folder, 'short.adx');
  expectSameSamples((await readPcm(await openUnlocked(like))).samples, (await decodeAdx(short)).samples);
  const made = await encoded(sound(200_000), { like });
  expectSameBytes(await unlocked(made, { key }), await encoded(sound(200_000), { like: short }));
  // By itself it is not enough to write under.
  await expect(encoded(sound(), { like: await locked(short, { key }) })).rejects.toMatchObject({
    code: 'key',
    advice: { code: 'pool-keys' },
  });
});
