import { describe, expect, test } from '@jest/globals';
import { decodeAdx, readAdxHeader } from '@crikit/adx';
import { createAfs } from '@crikit/afs';
import { toSource } from '@crikit/core';
import { bytesOf, expectSameBytes, patched, readAfsAsPlayer, snrDb } from '@crikit/testing';
import { encodeWav } from '@crikit/wav';
import { apply, ApplyError, collectBytes, decode, decrypt, encrypt, verify, walk } from 'crikit';
import { adxOf, afsOf, bytesAt, encoded, folderOf, movieOf, sound, wavOf } from './files.js';

const KEY = 'the game';
const text = (content) => new TextEncoder().encode(content);

async function game() {
  return afsOf({
    'TITLE.ADX': adxOf(sound(100_000, 2, 1), { key: KEY }),
    'VOICE.AFS': afsOf({ 'hello.adx': adxOf(sound(3000, 1, 2)), 'bye.adx': adxOf(sound(3000, 1, 3)) }),
    'OP.SFD': movieOf([await adxOf(sound(4000, 2, 4))]),
    'notes.txt': text('leave me'),
  });
}

async function leavesOf(file) {
  const leaves = {};
  for await (const { node, source } of walk(file))
    leaves[node.path] = Buffer.from(await bytesOf(source)).toString('hex');
  return leaves;
}

const resultOf = async (input, changes, options = {}) =>
  bytesOf((await apply(input, folderOf(changes), options)).files[0].source);
const actionsOf = async (input, changes, options = {}) =>
  Object.fromEntries(
    (await apply(input, folderOf(changes), options)).changes.map(({ target, action }) => [target.path, action]),
  );

async function failuresOf(input, changes, options = {}) {
  const error = await apply(input, folderOf(changes), options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ApplyError);
  return Object.fromEntries(error.failures.map(({ file, error: cause }) => [file.path, cause.message]));
}

test('one apply changes a nested voice, a track of a movie and an encrypted track with no key, and nothing else', async () => {
  const original = await game();
  const [title, hello, dub] = [sound(50_000, 2, 7), sound(9000, 1, 8), sound(4000, 2, 9)];
  const result = await resultOf(original, {
    'title.wav': encodeWav(title),
    voice: { 'HELLO.wav': encodeWav(hello) },
    OP: { '0xC0.wav': encodeWav(dub) },
  });
  const changed = { 'TITLE.ADX': title, 'VOICE.AFS/hello.adx': hello, 'OP.SFD/0xC0.sfa': dub };
  for (const [path, pcm] of Object.entries(changed))
    expect(snrDb(pcm.samples, (await decodeAdx(await bytesAt(result, path), { key: KEY })).samples)).toBeGreaterThan(
      20,
    );
  expect((await readAdxHeader(await bytesAt(result, 'TITLE.ADX'))).cipher).toBe(8);

  const [now, before] = [await leavesOf(result), await leavesOf(original)];
  expect(Object.keys(now).filter((path) => now[path] !== before[path])).toEqual(Object.keys(changed));
  expectSameBytes(readAfsAsPlayer(result)[3], text('leave me'));
  expect((await verify(result, { like: original })).filter(({ severity }) => severity !== 'note')).toEqual([]);
});

describe('a file of the changes', () => {
  test('is left alone if it is what decoding gives, and is not if a sample or the loop differs', async () => {
    const looped = await adxOf({ ...sound(), loop: { start: 64, end: 8000 } }, { key: KEY });
    const archive = await afsOf({ 'a.adx': looped });
    const pcm = await decodeAdx(looped, { key: KEY });
    const actionFor = async (wav) => (await actionsOf(archive, { 'a.wav': wav }, { key: KEY }))['a.adx'];
    expect(await actionFor(collectBytes((sink) => decode(looped, sink, { key: KEY })))).toBe('unchanged');
    expect(await actionFor(encodeWav({ ...pcm, samples: pcm.samples.with(-1, pcm.samples.at(-1) + 1) }))).toBe(
      'encoded',
    );
    expect(await actionFor(encodeWav({ ...pcm, loop: { start: 0, end: 8000 } }))).toBe('encoded');
  });

  test.each([
    ['plain over encrypted', undefined, KEY],
    ['encrypted over plain', KEY, undefined],
    ['under another key', '123456789', KEY],
  ])("in the entry's format keeps its audio and gets the original's cipher: %s", async (_name, own, theirs) => {
    const lock = (file, key) => (key ? collectBytes((sink) => encrypt(file, sink, { key })) : file);
    const plain = await adxOf(sound(200_000, 1, 5));
    const archive = await afsOf({ 'a.adx': lock(await adxOf(sound(200_000)), theirs) });
    const stored = await bytesAt(await resultOf(archive, { 'a.adx': lock(plain, own) }), 0);
    expectSameBytes(theirs ? await collectBytes((sink) => decrypt(stored, sink, { key: theirs })) : stored, plain);
  });

  test('finds its entry by the name that decode or extract gives, by index or by id, in any case', async () => {
    const [voice, wav] = [await adxOf(sound(900)), await wavOf(700)];
    const names = ['same.adx', 'same.adx', 'same.ahx', undefined, 'other.adx'];
    const archive = await createAfs(names.map((name) => ({ name, data: voice })));
    for (const [name, index] of Object.entries({
      'SAME.wav': 0,
      'same~2.wav': 1,
      'same~3.wav': 2,
      'same.AHX': 2,
      '03.wav': 3,
      '3.wav': 3,
      'Other.flac': 4,
    }))
      expect([name, (await apply(archive, folderOf({ [name]: wav }))).changes[0].target.indexes]).toEqual([
        name,
        [index],
      ]);
  });

  test('that is no sound replaces an entry that is none, as it is', async () => {
    expectSameBytes(await bytesAt(await resultOf(await game(), { 'NOTES.txt': 'new' }), 'notes.txt'), text('new'));
  });

  test('replaces a loose file that is no sound too, and says which of two sounds it means by both extensions', async () => {
    const folder = folderOf({ 'script.txt': 'old', 'a.adx': adxOf(), 'a.sfa': adxOf() });
    expect(await actionsOf(folder, { 'script.txt': 'new', 'a.sfa.wav': wavOf(99) })).toEqual({
      'script.txt': 'stored',
      'a.sfa': 'encoded',
    });
  });

  test.each(['adx', 'hca'])('replaces the first of two joined %s files, and keeps the second', async (format) => {
    const [first, second] = await Promise.all([1, 2].map((seed) => encoded(sound(3000, 1, seed), { format })));
    const result = await resultOf(await afsOf({ a: Buffer.concat([first, second]) }), { 'a.wav': wavOf(700) });
    expectSameBytes(await bytesAt(result, 0), Buffer.concat([await encoded(sound(700), { like: first }), second]));
    expect(await verify(first, { like: Buffer.concat([first, second]) })).toMatchObject([{ kind: 'difference' }]);
  });

  test('that is litter is ignored', async () => {
    const litter = {
      'Thumbs.db': 'x',
      '.DS_Store': 'x',
      __MACOSX: { '._TITLE.wav': 'x' },
      VOICE: { 'desktop.ini': 'x' },
      'TITLE.pkf': 'x',
      empty: {},
    };
    expect(await apply(await game(), folderOf(litter))).toEqual({ changes: [], files: [] });
  });
});

test('for a folder, only the changed files come back, at their paths', async () => {
  const folder = folderOf({ SOUND: { 'BGM.AFS': game(), 'SE.AFS': game(), 'loose.adx': adxOf() }, 'main.dol': 'code' });
  const { files } = await apply(
    folder,
    folderOf({ sound: { bgm: { VOICE: { 'bye.wav': wavOf(500) } }, 'loose.wav': wavOf(500) } }),
  );
  expect(files.map(({ node }) => node.path).sort()).toEqual(['SOUND/BGM.AFS', 'SOUND/loose.adx']);
});

test('many changes read the archive once', async () => {
  const voice = await adxOf(sound(60_000));
  const archive = await createAfs(Array.from({ length: 200 }, (_entry, at) => ({ name: `v${at}.adx`, data: voice })));
  const source = toSource(archive);
  let readBytes = 0;
  const counted = {
    size: source.size,
    read: (offset, length) => ((readBytes += Math.min(length, source.size - offset)), source.read(offset, length)),
  };
  const wav = await wavOf(300);
  await resultOf(counted, Object.fromEntries(Array.from({ length: 20 }, (_file, at) => [`v${at * 9}.wav`, wav])));
  expect(readBytes / archive.length).toBeLessThan(1.5);
});

describe('nothing comes of changes', () => {
  test('that match nothing, or one entry twice; the nearest names are shown', async () => {
    const wav = wavOf(99);
    expect(
      await failuresOf(await game(), {
        VOICE: { 'helo.wav': wav, 'bye.wav': wav, 'BYE.flac': wav },
        VOIECS: { 'bye.wav': wav },
      }),
    ).toEqual({
      'VOICE/helo.wav': expect.stringMatching(/matches nothing.*VOICE\/hello\.wav/),
      'VOICE/BYE.flac': expect.stringMatching(/VOICE\/bye\.wav both stand for/),
      'VOIECS/bye.wav': expect.stringMatching(/matches nothing.*VOICE/),
    });
  });

  test('that cannot be read, and all of them are listed', async () => {
    const changes = {
      VOICE: { 'hello.wav': patched(await wavOf(99), 22, [0]), 'bye.wav': 'words' },
      OP: { '0xC0.wav': wavOf() },
    };
    expect(Object.keys(await failuresOf(await game(), changes))).toEqual(['VOICE/hello.wav', 'VOICE/bye.wav']);
  });

  test('that would put a sound in the place of something unknown', async () => {
    expect(await failuresOf(await game(), { 'notes.wav': wavOf(99) })).toEqual({
      'notes.wav': expect.stringMatching(/does not know/),
    });
  });

  test('that replace a container and an entry in it', async () => {
    const changes = { 'VOICE.AFS': afsOf({}), VOICE: { 'bye.wav': wavOf(99) } };
    expect(await failuresOf(await game(), changes)).toEqual({
      'VOICE/bye.wav': expect.stringMatching(/replaces whole/),
    });
  });

  test('that would be encrypted under a guess', async () => {
    const archive = await afsOf({ 'a.adx': adxOf(sound(1500), { key: '987654321012' }) });
    expect(await failuresOf(archive, { 'a.wav': wavOf() })).toEqual({ 'a.wav': expect.stringMatching(/key/) });
  });

  test("that CRI's player certainly would not play", async () => {
    const broken = patched(await adxOf(), 0x10, [0x9c, 0x40]);
    expect(await failuresOf(await afsOf({ 'a.adx': adxOf() }), { 'a.adx': broken })).toEqual({
      'a.adx': expect.stringMatching(/ADX 7/),
    });
  });

  test('inside a container that cannot be written', async () => {
    expect(
      await failuresOf(await afsOf({ 'a.aix': encoded(await wavOf(), { format: 'aix' }) }), {
        a: { '0.wav': wavOf(99) },
      }),
    ).toEqual({
      'a/0.wav': expect.stringMatching(/not supported/),
    });
  });
});
