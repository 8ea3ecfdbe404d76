import { spawnSync } from 'node:child_process';
import { describe, expect, test } from '@jest/globals';
import { decodeAdx } from '@crikit/adx';
import { encodeAdx } from '@crikit/adx-encoder';
import { CLI_PATH, expectSameBytes, expectSameSamples, patched, snrDb } from '@crikit/testing';
import { decodeWav } from '@crikit/wav';
import { folderWith, sound, wavOf } from './folder.js';

describe('info and decode', () => {
  test('go by content, take Japanese names and spaces, and keep the loop', async () => {
    const adx = await encodeAdx({ ...sound(), loop: { start: 640, end: 19_000 } });
    const { samples, loop } = await decodeAdx(adx);
    const { json, succeed, read } = folderWith({ '音 楽/曲 1.dat': adx });
    expect(json(['info', '--json', '音 楽/曲 1.dat'])).toMatchObject([
      { format: 'adx', channels: 2, sampleRate: 44100, sampleCount: samples.length / 2, loop },
    ]);
    succeed(['decode', '音 楽/曲 1.dat', '-o', '出 力/曲.wav']);
    const wav = await decodeWav(read('出 力/曲.wav'));
    expectSameSamples(wav.samples, samples);
    expect(wav.loop).toEqual(loop);
  });

  test('read standard input and write standard output', async () => {
    const adx = await encodeAdx(sound());
    const { bytes } = folderWith().succeed('decode - -o -', adx);
    expectSameSamples((await decodeWav(bytes)).samples, (await decodeAdx(adx)).samples);
  });

  test('--loops repeats the loop', async () => {
    const { succeed } = folderWith({ a: await encodeAdx({ ...sound(), loop: { start: 0, end: 9600 } }) });
    const [once, thrice] = await Promise.all([1, 3].map((n) => decodeWav(succeed(`decode a --loops ${n} -o -`).bytes)));
    expect(thrice.samples.length - once.samples.length).toBe(2 * 2 * 9600);
  });

  test.each([
    ['CPK ', /CPK/],
    ['CRID', /USM/],
  ])('name a file that starts with %s', (magic, name) => {
    const { status, stderr } = folderWith({ 'a.sfd': magic.padEnd(4096, '\0') }).run('decode a.sfd');
    expect([status, stderr]).toEqual([1, expect.stringMatching(name)]);
  });

  test('a batch goes on past a bad file, sums up and exits 1', async () => {
    const adx = await encodeAdx(sound());
    const { run, names } = folderWith({ 'in/a.adx': patched(adx, 7, [0]), 'in/deep/b.adx': adx, 'in/c.txt': 'hello' });
    const { status, stderr } = run('decode in -o out');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/a\.adx[^]*1 failed/)]);
    expect(names('out')).toEqual(['deep', 'deep/b.wav']);
  });
});

describe('encode', () => {
  test('takes a WAV of unknown size from a pipe', async () => {
    const unknown = [255, 255, 255, 255];
    const { bytes } = folderWith().succeed(
      'encode - --format adx -o -',
      patched(patched(await wavOf(), 4, unknown), 40, unknown),
    );
    expectSameBytes(bytes, await encodeAdx(sound()));
  });

  test('--like takes the form and the key from the original, and loops all if that loops', async () => {
    const { succeed, json } = folderWith({ 'a.wav': await wavOf(200_000, 1), 'b.wav': await wavOf(30_000, 2, 5) });
    succeed('encode a.wav --rate 22050 --loop all --key secret --cipher 8 --cutoff 300 -o old.adx');
    expect(succeed('encode b.wav --like old.adx -o new.adx').stderr).toMatch(/recovered the cipher 8 key[^]*loop/);
    const [old, made] = json('info --json old.adx new.adx');
    expect(made).toMatchObject({ channels: 1, sampleRate: 22050, cipher: old.cipher });
    expect(made.loop.end - made.loop.start).toBe(15_000);
    succeed('decode new.adx --key secret -o new.wav');
  });

  test('encrypt, key and decrypt agree', async () => {
    const adx = await encodeAdx(sound(100_000));
    const { succeed, json, read, run } = folderWith({ 'a.adx': adx });
    succeed('encrypt a.adx --key 1234567890123 --cipher 9 -o b.adx');
    const [{ key }] = json('key b.adx --json');
    succeed(`decrypt b.adx --key ${key} -o c.adx`);
    expectSameBytes(read('c.adx'), adx);
    expect(run('decode b.adx --key 99999999 -o -')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/key/),
    });
  });

  test.each(['adx', 'aix', 'aud', 'hca', 'wav'])('fills a folder with %s files', async (format) => {
    const { succeed, names } = folderWith({ 'in/a.wav': await wavOf(), 'in/b.wav': await wavOf(500) });
    succeed(`encode in --format ${format} -o out`);
    expect(names('out')).toEqual([`a.${format}`, `b.${format}`]);
    expect(
      snrDb(sound().samples, (await decodeWav(succeed(`decode out/a.${format} -o -`).bytes)).samples),
    ).toBeGreaterThan(20);
  });

  test('gives the same bytes on one thread, on two, and without WebAssembly', async () => {
    const { succeed, cwd } = folderWith({ 'a.wav': await wavOf(130_000) });
    const command = 'encode a.wav --effort best --format adx -o - --jobs';
    const { bytes } = succeed(`${command} 1`);
    expectSameBytes(succeed(`${command} 2`).bytes, bytes);
    expectSameBytes(
      spawnSync(process.execPath, ['--no-expose-wasm', CLI_PATH, ...`${command} 1`.split(' ')], { cwd }).stdout,
      bytes,
    );
  });

  test.each([
    ['--loop 100:50 -o o.adx', 1, /100.*50|50.*100/],
    ['--loop 0:99999 -o o.adx', 1, /99999/],
    ['--rate 96000 -o o.aud', 1, /96000/],
    ['-o o.acb', 1, /not supported/],
    ['--loop 0:99999 -o o.hca', 1, /99999/],
    ['--key 5 --cipher 9 -o o.hca', 1, /no cipher 9/],
    ['--effort utmost -o o.adx', 2, /utmost/],
    ['--loop soon -o o.adx', 2, /soon/],
  ])('refuses %s and writes nothing', async (flags, status, message) => {
    const { run, names } = folderWith({ 'a.wav': await wavOf() });
    expect(run(`encode a.wav ${flags}`)).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(names()).toEqual(['a.wav']);
  });
});
