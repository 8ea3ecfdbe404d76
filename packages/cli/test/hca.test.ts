import { expect, test } from '@jest/globals';
import { createAfs } from '@crikit/afs';
import { decodeHca, readHcaSettings } from '@crikit/hca';
import { encodeHca } from '@crikit/hca-encoder';
import {
  expectSameBytes,
  expectSameSamples,
  readAfsAsPlayer,
  snrDb,
  syntheticAwb,
  syntheticHca,
} from '@crikit/testing';
import { folderWith, sound, wavOf } from './folder.js';

const KEY = '30260840980773';
const hcaOf = (seed, options = {}, length = 60_000) =>
  encodeHca(sound(length, 2, seed), { effort: 'fast', ...options });

test('the flags choose the form, and the bytes are the same on any number of threads', async () => {
  const { succeed } = folderWith({ 'a.wav': await wavOf(800_000) });
  const command = 'encode a.wav --format hca --quality low --hca-version 3.0 --cipher 1 --loop 1000:700000 -o - --jobs';
  const { bytes } = succeed(`${command} 1`);
  expectSameBytes(succeed(`${command} 3`).bytes, bytes);
  expect(await readHcaSettings(bytes)).toMatchObject({ version: '3.0', frameBytes: 341, cipher: 1 });
  expect((await decodeHca(bytes)).loop).toEqual({ start: 1000, end: 700_000 });
});

test('a long file decodes to the same WAV on any number of threads', () => {
  const { succeed, read } = folderWith({ 'a.hca': syntheticHca({ frameCount: 12_000 }) });
  for (const jobs of [1, 3]) succeed(`decode a.hca -o ${jobs}.wav --jobs ${jobs}`);
  expectSameBytes(read('3.wav'), read('1.wav'));
});

test("a bank's key is recovered, with its subkey undone", async () => {
  const waves = await Promise.all([1, 2].map((seed) => hcaOf(seed, { key: KEY, subkey: 4660 })));
  const { succeed, json, read } = folderWith({ 'a.awb': syntheticAwb(waves, 4660), 'cut.hca': waves[0] });
  expect(json('key a.awb --json')).toMatchObject([{ key: KEY, cipher: 56, settled: true, isGameKey: true }]);
  succeed('decode a.awb -o out');
  expectSameBytes(read('out/00.wav'), succeed(`decode cut.hca --key ${KEY} --subkey 4660 -o -`).bytes);
  expectSameSamples(
    (await decodeHca(succeed('decrypt cut.hca -o -').bytes)).samples,
    (await decodeHca(await hcaOf(1))).samples,
  );
});

test("apply gives each sound its original's cipher with no key, whether it is encoded or stored", async () => {
  const silence = { ...sound(3000), samples: new Int16Array(6000) };
  const originals = {
    locked: hcaOf(1, { key: KEY, quality: 'middle' }),
    stored: hcaOf(2, { key: KEY }),
    silent: encodeHca(silence, { key: KEY }),
    fixed: hcaOf(3, { cipher: 1 }),
  };
  const entries = await Promise.all(
    Object.entries(originals).map(async ([name, data]) => ({ name: `${name}.hca`, data: await data })),
  );
  const [wav, plain] = [await wavOf(9000, 2, 7), await hcaOf(7, {}, 9000)];
  const { succeed, read } = folderWith({
    'a.afs': await createAfs(entries),
    ...{ 'mod/locked.wav': wav, 'mod/silent.wav': wav, 'mod/stored.hca': plain, 'mod/fixed.hca': plain },
  });
  succeed('apply a.afs mod -o b.afs');
  const results = readAfsAsPlayer(read('b.afs'));
  for (const [at, result] of results.entries()) {
    const { cipher, frameBytes, isOnlyMarked } = await readHcaSettings(entries[at].data);
    expect(await readHcaSettings(result)).toMatchObject({ cipher, frameBytes, isOnlyMarked });
    expect(snrDb(sound(9000, 2, 7).samples, (await decodeHca(result, { key: KEY })).samples)).toBeGreaterThan(15);
  }
});

test('a sound that is too short to tell its key says so, and nothing is written', async () => {
  const { run, names } = folderWith({
    'a.hca': await hcaOf(1, { key: KEY, quality: 'lowest' }, 300),
    'a.wav': await wavOf(),
  });
  for (const command of ['decode a.hca -o b.wav', 'encode a.wav --like a.hca -o b.hca'])
    expect(run(command)).toMatchObject({ status: 1, stderr: expect.stringMatching(/too short.*more files/) });
  expect(names()).toEqual(['a.hca', 'a.wav']);
});

test("--apply-volume multiplies by the header's volume", async () => {
  const like = { ...(await readHcaSettings(await hcaOf(1, {}, 99))), volume: 0.5, headerBytes: null };
  const { succeed } = folderWith({ 'a.hca': await hcaOf(1, { like }, 5000) });
  const [whole, half] = ['', ' --apply-volume'].map(
    (flag) => new Int16Array(succeed(`decode a.hca -o -${flag}`).bytes.slice(44).buffer),
  );
  expectSameSamples(
    half,
    whole.map((value) => value / 2),
    1,
  );
});
