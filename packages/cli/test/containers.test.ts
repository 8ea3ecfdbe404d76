import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { encodeAdx } from '@crikit/adx-encoder';
import { createAfs, openAfs } from '@crikit/afs';
import { bytesOf, expectSameBytes, OPEN_GROUP, syntheticAwb, syntheticHca, syntheticVideo } from '@crikit/testing';
import { collectBytes, encrypt } from 'crikit';
import { folderWith, sound, wavOf } from './folder.js';

const text = (content: string) => new TextEncoder().encode(content);
const archiveOf = (...names: string[]) => createAfs(names.map((name, at) => ({ name, data: text(`entry ${at}`) })));
const contentsOf = async (afs: Uint8Array) =>
  Promise.all(
    (await openAfs(afs)).entries.map(async ({ source }) => source && Buffer.from(await bytesOf(source)).toString()),
  );

describe('names inside a file', () => {
  test('never leave the folder, clash, or trouble Windows', async () => {
    const afs = await archiveOf(
      '../../up',
      '/etc/root',
      '..\\back',
      'C:drive',
      '..',
      'CON',
      'a.txt',
      'A.TXT',
      'crikit.json',
      'dot.',
    );
    const { succeed, names, read } = folderWith({ 'a.afs': afs });
    succeed('extract a.afs -o deep/out');
    const files = names('deep/out');
    expect(names()).toHaveLength(3 + files.length);
    expect(new Set(files.map((name) => name.toLowerCase())).size).toBe(11);
    expect(files.filter((name) => /[/\\:]|^con$|\.$/i.test(name))).toEqual([]);
    succeed('pack deep/out -o b.afs');
    expectSameBytes(read('b.afs'), afs);
  });

  test.each(['list a.afs', 'list a.afs --json', 'inspect a.afs', 'replace a.afs nothing a.afs -o b'])(
    'do not drive the terminal in %s',
    async (command) => {
      const { stdout, stderr } = folderWith({ 'a.afs': await archiveOf('\x1b[2Jbell\x07\r\x7f') }).run(command);
      expect(stdout + stderr).toMatch(/bell|62 65 6c 6c|nothing/);
      expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    },
  );
});

describe('crikit.json', () => {
  async function extracted() {
    const afs = await archiveOf('音.bin', 'b.bin');
    const folder = folderWith({ 'a.afs': afs, 'secret.bin': 'secret' });
    folder.succeed('extract a.afs -o out');
    return { ...folder, afs, manifest: Buffer.from(folder.read('out/crikit.json')).toString() };
  }

  test.each([
    ['UTF-8 with a mark', (json: string) => Buffer.from(`\ufeff${json}`)],
    ['UTF-16', (json: string) => Buffer.from(`\ufeff${json}`, 'utf16le')],
    ['big-endian UTF-16', (json: string) => Buffer.from(`\ufeff${json}`, 'utf16le').swap16()],
  ])('reads the same as %s with CRLF', async (_name, save) => {
    const { write, succeed, afs, manifest } = await extracted();
    write('out/crikit.json', save(manifest.replaceAll('\n', '\r\n')));
    expectSameBytes(succeed('pack out --format afs -o -').bytes, afs);
  });

  test.each(['../secret.bin', '..\\\\secret.bin', '/etc/hostname'])('cannot reach %s', async (path) => {
    const { write, run, names, manifest } = await extracted();
    write('out/crikit.json', manifest.replace(/"file": ?"b.bin"/, `"file":"${path}"`));
    expect(run('pack out -o b.afs')).toMatchObject({ status: 1, stderr: expect.stringMatching(/folder/) });
    expect(names()).not.toContain('b.afs');
  });

  test('of a later version is refused', async () => {
    const { write, run, manifest } = await extracted();
    write('out/crikit.json', JSON.stringify({ ...JSON.parse(manifest), version: 99 }));
    expect(run('pack out -o b.afs')).toMatchObject({ status: 1, stderr: expect.stringMatching(/version.*99/) });
  });

  test('takes edited, added and removed files, and keeps slot numbers', async () => {
    const { write, succeed, read, cwd } = await extracted();
    rmSync(join(cwd, 'out/音.bin'));
    write('out/b.bin', 'edited');
    write('out/new.bin', 'added');
    succeed('pack out -o b.afs');
    expect(await contentsOf(read('b.afs'))).toEqual(['', 'edited', 'added']);
  });

  test('is not needed for a plain folder, which packs in natural order', async () => {
    const { succeed, read } = folderWith({ 'in/10.bin': 'ten', 'in/2.bin': 'two' });
    succeed('pack in -o a.afs');
    expect(await contentsOf(read('a.afs'))).toEqual(['two', 'ten']);
  });
});

describe('containers', () => {
  test('replace writes over its input with --force, and lists the slots of an ambiguous name', async () => {
    const { run, succeed, read } = folderWith({ 'a.afs': await archiveOf('same', 'other', 'same'), new: 'new' });
    expect(run('replace a.afs same new -o b.afs')).toMatchObject({ status: 1, stderr: expect.stringMatching(/0.*2/) });
    succeed('replace a.afs other new -o a.afs --force');
    expect(await contentsOf(read('a.afs'))).toEqual(['entry 0', 'new', 'entry 2']);
  });

  test.each(['\0\0\0 ftyp', 'words'])('replace stores a %j file over a sound only with --raw', async (magic) => {
    const { run, succeed, names, read } = folderWith({
      'a.afs': await createAfs([{ data: await encodeAdx(sound(900)) }]),
      song: `${magic} music`,
    });
    expect(run('replace a.afs 0 song -o b.afs')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/ffmpeg.*--raw/i),
    });
    expect(names()).not.toContain('b.afs');
    succeed('replace a.afs 0 song --raw -o b.afs');
    expect(await contentsOf(read('b.afs'))).toEqual([`${magic} music`]);
  });

  test('an entry that overruns is named, and the others come out', async () => {
    const afs = await archiveOf('good.bin', 'bad.bin');
    Buffer.from(afs.buffer, afs.byteOffset).writeUInt32LE(afs.length, 20);
    const { run, read } = folderWith({ 'a.afs': afs });
    expect(run('extract a.afs -o out')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/entry 1.*\d+ bytes/),
    });
    expect(read('out/good.bin')).toEqual(text('entry 0'));
    expect(run('verify a.afs').status).toBe(1);
  });

  test('decode reaches a sound in a movie in an archive, whatever the number of workers', async () => {
    const { succeed, names, read, write } = folderWith({
      'v.m1v': syntheticVideo({ groups: [OPEN_GROUP] }),
      'a.wav': await wavOf(),
    });
    succeed('mux --video v.m1v --audio a.wav -o in/movie.sfd');
    write('in/voice.adx', await encodeAdx(sound(900, 1)));
    succeed('pack in -o a.afs');
    for (const jobs of [1, 2]) succeed(`decode a.afs --jobs ${jobs} -o out${jobs}`);
    const waves = names('out1').filter((name) => name.endsWith('.wav'));
    expect(waves).toEqual([expect.stringMatching(/^movie/), 'voice.wav']);
    for (const name of waves) expectSameBytes(read(`out2/${name}`), read(`out1/${name}`));
  });

  test('extracting from under a subkey tells the key that opens the file alone', async () => {
    const plain = syntheticHca();
    const locked = await collectBytes((sink) => encrypt(plain, sink, { key: '987654321', subkey: 77 }));
    const { succeed, names, read } = folderWith({ 'a.awb': syntheticAwb([locked], 77), 'plain.hca': plain });
    const { stderr } = succeed('extract a.awb --key 987654321 -o out');
    const key = (987654321n * ((77n << 16n) | BigInt((~77 + 2) & 0xffff))).toString();
    expect(stderr).toContain(key);
    const file = names('out').find((name) => name.endsWith('.hca'));
    expectSameBytes(succeed(`decode out/${file} --key ${key} -o -`).bytes, succeed('decode plain.hca -o -').bytes);
    succeed('replace a.awb 0 plain.hca --key 987654321 -o b.awb');
    expectSameBytes(read('b.awb'), read('a.awb'));
  });
});
