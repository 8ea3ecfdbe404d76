import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { encodeAdx } from '@crikit/adx-encoder';
import { encodeHca } from '@crikit/hca-encoder';
import {
  corpusBytes,
  describeWithCorpus,
  expectSameBytes,
  masked,
  readCpkAsPlayer,
  snrDb,
  syntheticCpk,
  syntheticCsb,
  syntheticPair,
  tableRows,
  utfTable,
} from '@crikit/testing';
import { decodeWav } from '@crikit/wav';
import { folderWith, sound, wavOf } from './folder.js';

const KEY = '987654321987';
const SUBKEY = 4660;
const text = (bytes) => new TextDecoder().decode(bytes);

async function bankFiles(folder = '', lock = {}) {
  const hca = (seed) => encodeHca(sound(lock.key ? 90_000 : 9000, 1, seed), { effort: 'fast', ...lock });
  const { acb, awb } = await syntheticPair(
    [
      { name: 'click', data: await hca(1) },
      { name: 'theme', data: await hca(2), streaming: 2 },
      { name: 'line', data: await hca(3), streaming: 1 },
    ],
    lock.subkey,
  );
  return { [`${folder}bgm.acb`]: acb, [`${folder}bgm.awb`]: awb };
}
const withBank = async (folder, more) =>
  folderWith({ ...(await bankFiles(folder)), 'new.wav': await wavOf(15_000, 1, 9), ...more });

async function expectNewSound({ succeed }, input, entry, key = '') {
  const { samples } = await decodeWav(succeed(`decode ${input} --entry ${entry} -o -${key && ` --key ${key}`}`).bytes);
  expect(samples.length).toBe(15_000);
  expect(snrDb(sound(15_000, 1, 9).samples, samples)).toBeGreaterThan(20);
  expect(succeed(`verify ${input}`).stdout).not.toMatch(/stale|warning/);
}

describe('a bank', () => {
  test('is written with its AWB, which is named after it', async () => {
    const folder = await withBank('in/');
    expect(folder.succeed('replace in/bgm.acb theme new.wav -o in/mod.acb').stderr).toMatch(/also wrote in.mod\.awb/);
    await expectNewSound(folder, 'in/mod.acb', 'theme');
    folder.succeed('replace in/bgm.acb click new.wav -o out/bgm.acb');
    expectSameBytes(folder.read('out/bgm.awb'), folder.read('in/bgm.awb'));
    folder.succeed('replace in/bgm.acb line new.wav -o in/bgm.acb --force');
    await expectNewSound(folder, 'in/bgm.acb', 'line');
  });

  test('and its AWB are written together or not at all', async () => {
    const { run, names } = await withBank('', { 'out/bgm.awb': 'taken' });
    expect(run('replace bgm.acb theme new.wav -o out/bgm.acb')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/bgm.awb already exists/),
    });
    expect(run('replace bgm.acb theme new.wav -o -')).toMatchObject({ status: 2, stdout: '' });
    expect(names('out')).toEqual(['bgm.awb']);
  });

  test("never takes the original's AWB from it", async () => {
    const files = await bankFiles();
    const { run, read } = await withBank('x/', { 'music.acb': files['bgm.acb'], 'bank.awb': files['bgm.awb'] });
    expect(run('replace music.acb line new.wav -o new.acb --force').stderr).toMatch(
      /would take the place of the one that music.acb needs/,
    );
    expectSameBytes(read('bank.awb'), files['bgm.awb']);
  });

  test.each(['theme', 'line'])('does not take the streamed %s without its AWB', async (entry) => {
    const { run, cwd, names } = await withBank();
    rmSync(join(cwd, 'bgm.awb'));
    expect(run(`replace bgm.acb ${entry} new.wav -o o.acb`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/error: .*bgm.awb is missing/),
    });
    expect(names()).toEqual(['bgm.acb', 'new.wav']);
  });

  test('follows a change that was addressed to its AWB in a folder, and is named if it cannot', async () => {
    const folder = await withBank('game/', { 'mod/bgm.awb/00.wav': await wavOf(15_000, 1, 9) });
    folder.succeed('apply game mod -o out');
    await expectNewSound(folder, 'out/bgm.acb', 'theme');
    expect(folder.succeed('replace game/bgm.awb 0 new.wav -o game/bgm.awb --force').stderr).toMatch(
      /warning: .*bgm.acb describes this file/,
    );
    expect(folder.run('verify game/bgm.acb')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/index[^]*hash[^]*prefetch head/),
    });
  });

  test('does not take the numbers that its AWB decodes to for its own', async () => {
    const { run } = await withBank('game/', { 'mod/bgm/00.wav': await wavOf(15_000, 1, 9) });
    expect(run('apply game mod -o out')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/00 may be an entry of bgm.acb or of bgm.awb/),
    });
  });

  test('in a folder of changed files goes with the AWB that the game will have', async () => {
    const wav = await wavOf(15_000, 1, 9);
    const { succeed, names, read } = await withBank('game/', {
      'memory/bgm/click.wav': wav,
      'stream/bgm/line.wav': wav,
    });
    succeed('apply game memory -o out');
    expect([names('out'), succeed('verify out --like game').stdout]).toEqual([
      ['bgm.acb'],
      expect.stringMatching(/OK/),
    ]);
    succeed('apply game stream -o out --force');
    succeed('apply game memory -o out --force');
    expectSameBytes(read('out/bgm.awb'), read('game/bgm.awb'));
  });

  test('that is left stale is named: one elsewhere, and a second of the same AWB', async () => {
    const [files, wav] = [await bankFiles(), await wavOf(15_000, 1, 9)];
    const { succeed } = await withBank('two/', {
      'two/bgm_en.acb': files['bgm.acb'],
      'far/awb/bgm.awb': files['bgm.awb'],
      'a/awb/bgm/00.wav': wav,
      'b/bgm/line.wav': wav,
    });
    expect(succeed('apply far a -o out1').stderr).toMatch(/warning: .*no ACB was found beside this AWB/);
    expect(succeed('apply two b -o out2').stderr).toMatch(
      /warning: .*bgm_en.acb describes this file and is not changed/,
    );
  });

  test("gives another bank's AWB no names, and fails verify with a wave of no codec", async () => {
    const { succeed, run, json } = await withBank('', {
      'other/bgm.acb': (await bankFiles())['bgm.acb'],
      'other/bgm.awb': (await bankFiles('', { subkey: 5 }))['bgm.awb'],
    });
    expect(json('list other/bgm.acb --json').map(({ name }) => name)).toEqual(['click', 'theme', null, null]);
    succeed('replace bgm.acb click new.wav --raw -o out/');
    expect(run('verify out/bgm.acb')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/EncodeType is 2, and the sound is neither/),
    });
  });

  test('takes a sound of a codec that crikit lacks only as it is', async () => {
    const { acb } = await syntheticPair([{ name: 'shot', data: await encodeAdx(sound(99)), encodeType: 7 }]);
    const { run, succeed } = await withBank('', { 'vag.acb': acb, 'new.vag': 'VAGp...' });
    expect(run('replace vag.acb shot new.wav -o o.acb')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/codec is VAG.*--raw/),
    });
    succeed('replace vag.acb shot new.vag --raw -o o.acb');
    expect(succeed('extract o.acb shot -o -').stdout).toBe('VAGp...');
  });

  test('is packed with new audio under its key and subkey', async () => {
    const folder = folderWith(await bankFiles('', { key: KEY, subkey: SUBKEY }));
    folder.succeed('extract bgm.acb -o x');
    folder.succeed('pack x -o same.acb');
    for (const kind of ['acb', 'awb']) expectSameBytes(folder.read(`same.${kind}`), folder.read(`bgm.${kind}`));
    folder.write('x/theme.wav', await wavOf(15_000, 1, 9));
    folder.write('x/click.hca', await wavOf(15_000, 1, 9));
    folder.write('x/line.hca', await encodeHca(sound(15_000, 1, 9), { key: KEY }));
    folder.succeed(`pack x --encode --key ${KEY} -o new.acb`);
    for (const entry of ['theme', 'click', 'line']) await expectNewSound(folder, 'new.acb', entry, KEY);
  });

  test.each([
    ['a new file', ({ write }) => write('x/more.hca', 'x'), /more.hca would be a new entry/],
    ['a missing file', ({ cwd }) => rmSync(join(cwd, 'x/line.hca')), /line.hca is missing/],
    ['no crikit.json', ({ cwd }) => rmSync(join(cwd, 'x/crikit.json')), /cannot be made from files alone/],
    [
      'an edited offset',
      ({ read, write }) => write('x/crikit.json', text(read('x/crikit.json')).replace('"offset":32,', '"offset":31,')),
      /does not agree/,
    ],
  ])('is not packed with %s', async (_case, change, message) => {
    const folder = await withBank();
    folder.succeed('extract bgm.acb -o x');
    change(folder);
    expect(folder.run('pack x -o out/o.acb')).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
    expect(folder.names()).not.toContain('out');
  });

  test("keeps its companions in the output's folder, whatever crikit.json calls them", async () => {
    const { succeed, read, write, names } = await withBank();
    succeed('extract bgm.acb -o x');
    write('x/crikit.json', text(read('x/crikit.json')).replace('"name":"bgm.awb"', '"name":"../evil.awb"'));
    succeed('pack x -o out/o.acb');
    expect(names('out')).toEqual(['___evil.awb', 'o.acb']);
  });
});

describe('a CPK', () => {
  test.each(['sound/', 'stream/'])(
    'has a streamed, encrypted sound of a bank changed with no key, with the AWB in %s',
    async (awbFolder) => {
      const bank = await bankFiles('', { key: KEY, subkey: SUBKEY });
      const files = [
        { path: 'sound/bgm.acb', data: bank['bgm.acb'] },
        { path: `${awbFolder}bgm.awb`, data: bank['bgm.awb'] },
        { path: 'z.txt', data: Uint8Array.of(5) },
      ];
      const folder = folderWith({
        'game.cpk': syntheticCpk(files),
        'mod/sound/bgm/theme.wav': await wavOf(15_000, 1, 9),
      });
      folder.succeed('decode game.cpk -o wavs');
      expect(folder.names('wavs').filter((name) => name.endsWith('.wav'))).toEqual(
        ['click', 'line', 'theme'].map((name) => join('sound/bgm', `${name}.wav`)),
      );
      expect(folder.succeed('apply game.cpk mod -o new.cpk').stdout).toMatch(/as sound\/bgm.acb\/theme.hca[^]*OK/);
      await expectNewSound(folder, 'new.cpk', 'sound/bgm.acb/theme', KEY);
      expect(readCpkAsPlayer(folder.read('new.cpk')).files[2].data).toEqual(Uint8Array.of(5));
    },
  );

  test('is built from a plain folder, and gives its folders and files by path or id', () => {
    const { succeed, json, names, read } = folderWith({
      'in/a/b/deep.txt': 'deep',
      'in/a/top.txt': 'top',
      'in/plain': '',
      'in/a/Thumbs.db': '',
    });
    succeed('pack in -o a.cpk');
    expect(readCpkAsPlayer(read('a.cpk')).files.map(({ path }) => path)).toEqual([
      'a/b/deep.txt',
      'a/top.txt',
      'plain',
    ]);
    expect(json('list a.cpk -r --json').map(({ path }) => path)).toEqual([
      'a',
      'a/b',
      'a/b/deep.txt',
      'a/top.txt',
      'plain',
    ]);
    expect(['A/TOP.txt', 'id:0'].map((entry) => succeed(`extract a.cpk ${entry} -o -`).stdout)).toEqual([
      'top',
      'deep',
    ]);
    succeed('extract a.cpk a/b -o part');
    expect(names('part')).toEqual(['b', join('b', 'deep.txt')]);
  });

  test('has no path that leaves the folder, and is packed with those that it had', () => {
    const paths = [
      '../../up.txt',
      '/root.txt',
      'C:\\x\\..\\y',
      'a/b',
      'a/b/c',
      'A/B',
      'a/b',
      'crikit.json',
      `${'d/'.repeat(200)}e`,
    ];
    const archive = syntheticCpk(paths.map((path, at) => ({ path, data: Uint8Array.of(at) })));
    const { succeed, json, names, read } = folderWith({ 'a.cpk': archive });
    succeed('extract a.cpk -o out/x');
    expect(names().filter((name) => !name.startsWith(join('out', 'x')))).toEqual(['a.cpk', 'out']);
    expect(json('list a.cpk --json').map(({ file }) => read(`out/x/${file}`)[0])).toEqual([...paths.keys()]);
    const listed = json('list a.cpk -r --json').filter(({ folder }) => !folder);
    expect(listed.map(({ path }) => succeed(['extract', 'a.cpk', path, '-o', '-']).bytes[0])).toEqual(
      listed.map(({ index }) => index),
    );
    succeed('pack out/x -o b.cpk');
    expectSameBytes(read('b.cpk'), archive);
  });

  test('keeps many compressed bytes beside crikit.json, and extracts what is not damaged', () => {
    const stored = new Uint8Array(5 << 20).fill(0xff);
    Buffer.from(stored.buffer).write('CRILAYLA');
    stored.set(new Uint8Array(Uint32Array.of((6 << 20) - 256, (5 << 20) - 272).buffer), 8);
    const archive = syntheticCpk([
      { path: 'bad.bin', data: stored, size: 6 << 20 },
      { path: 'good.txt', data: Uint8Array.of(1) },
    ]);
    const { run, succeed, names, read } = folderWith({ 'a.cpk': archive });
    expect(run('extract a.cpk -o x')).toMatchObject({ status: 1, stderr: expect.stringMatching(/bad.bin: .*damaged/) });
    expect(names('x')).toEqual(['crikit.json', 'crikit.json.kept', 'good.txt']);
    expect(JSON.parse(text(read('x/crikit.json')))).toMatchObject({ version: 2, kept: { file: 'crikit.json.kept' } });
    succeed('pack x -o b.cpk');
    expect(Buffer.compare(read('b.cpk'), archive)).toBe(0);
  });
});

test('a loose CRILAYLA file is made, changed and unpacked', () => {
  const { succeed, read } = folderWith({ 'in/a.txt': 'old '.repeat(500), 'b.txt': 'new '.repeat(500) });
  succeed('pack in -o a.crilayla');
  succeed('replace a.crilayla 0 b.txt -o b.crilayla');
  expect([read('b.crilayla').length < 400, succeed('extract b.crilayla 0 -o -').stdout]).toEqual([
    true,
    'new '.repeat(500),
  ]);
});

test("a CSB's streamed sound is replaced in its CPK, with the loop as segments", async () => {
  const aax = utfTable('AAX', [{ data: await encodeAdx(sound(900, 1)), lpflg: 0 }]);
  const csb = syntheticCsb({ 'Synth/a.aax': null }, { sfreq: 44100n, nsmpl: 900n });
  const folder = await withBank('', { 'se.csb': csb, 'se.cpk': syntheticCpk([{ path: 'Synth/a.aax', data: aax }]) });
  folder.succeed('replace se.csb Synth/a.aax new.wav --loop 1001:15000 -o out/se.csb');
  await expectNewSound(folder, 'out/se.csb', '0');
  const segments = tableRows(readCpkAsPlayer(folder.read('out/se.cpk')).files[0].data);
  expect(segments.map(({ data, lpflg }) => [Buffer.from(data).readUInt32BE(12), lpflg])).toEqual([
    [1001, 0],
    [13_999, 1],
  ]);
  expect(folder.succeed('encode new.wav --loop 0:9000 -o a.aax').stderr).toMatch(
    /6000 samples after its end are left out/,
  );
});

test('an ACX and an AWB are built from a folder, and take new audio', async () => {
  const folder = await withBank('', {
    'in/1.adx': await encodeAdx(sound(99, 1)),
    'in/2.adx': await encodeAdx(sound(77, 1)),
  });
  for (const kind of ['acx', 'awb']) {
    folder.succeed(`pack in -o a.${kind}`);
    folder.succeed(`replace a.${kind} 0 new.wav -o b.${kind}`);
    await expectNewSound(folder, `b.${kind}`, '0');
    expectSameBytes(folder.succeed(`extract b.${kind} 1 -o -`).bytes, folder.read('in/2.adx'));
  }
  expect(folder.json('list a.awb --json').map(({ waveId }) => waveId)).toEqual([1, 2]);
  folder.write('in/3.txt', 'text');
  expect(folder.run('pack in -o c.acx')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/3.txt is not ADX/),
  });
});

test('inspect shows any table, masked or not, with the tables in it', () => {
  const table = utfTable('Header', [
    { Name: 'project', Buses: utfTable('Bus', [{ Label: 'reverb\x1b', Level: 70000n }]) },
  ]);
  const { succeed } = folderWith({ 'a.acf': table, 'b.bin': masked(table) });
  for (const file of ['a.acf', 'b.bin'])
    expect(succeed(`inspect ${file}`).stdout).toMatch(
      /Header: table "Header", 1 row[^]*Name: "project"[^]*Buses: table "Bus"[^]*Label: "reverb\\u001b"[^]*Level: 70000/,
    );
});

describeWithCorpus('real files', () => {
  test('a renamed bank with two AWBs finds its own, beside the originals', async () => {
    const names = ['additionaldata.acb', 'additionaldata.awb', 'additionaldata_01.awb'];
    const folder = folderWith({
      ...Object.fromEntries(names.map((name) => [name, corpusBytes(`../corpus-adx2/acb/${name}`)])),
      'new.wav': await wavOf(15_000, 1, 9),
    });
    folder.succeed('replace additionaldata.acb 7 new.wav --rate 44100 -o mod.acb');
    expect(folder.names().filter((name) => name.startsWith('mod'))).toEqual(['mod.acb', 'mod.awb', 'mod_01.awb']);
    await expectNewSound(folder, 'mod.acb', '7');
  });

  test("a game's encrypted voice in a bank inside a CPK is changed with no key", async () => {
    const files = ['acb', 'awb'].map((kind) => [
      `game/v/voice.${kind}`,
      corpusBytes(`../corpus-adx2/acb/priconne_voice.${kind}`),
    ]);
    const folder = folderWith({
      ...Object.fromEntries(files),
      'mod/v/voice/vo_adv_0000011_002.wav': await wavOf(15_000, 1, 9),
    });
    folder.succeed('pack game -o game.cpk');
    folder.succeed('apply game.cpk mod -o new.cpk');
    await expectNewSound(folder, 'new.cpk', 'v/voice.acb/2', '0x30D9E8');
  });
});
