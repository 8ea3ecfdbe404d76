import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { decodeAdx, readAdxHeader } from '@crikit/adx';
import { encodeAdx } from '@crikit/adx-encoder';
import { createAfs } from '@crikit/afs';
import { describeWithPrograms, expectSameBytes, ffmpeg, readAfsAsPlayer, snrDb } from '@crikit/testing';
import { folderWith, sound, wavOf } from './folder.js';

const adxOf = (seed, options = {}) => encodeAdx(sound(6000, 1, seed), { effort: 'fast', ...options });
const archiveOf = async (files) =>
  createAfs(await Promise.all(Object.entries(files).map(async ([name, data]) => ({ name, data: await data }))));

async function game(extra = {}) {
  const voices = await archiveOf({
    'v1.adx': adxOf(1),
    'v2.adx': adxOf(2),
    'in.afs': archiveOf({ 'v3.adx': adxOf(3) }),
  });
  return folderWith({
    'game/SOUND/VOICE.AFS': voices,
    'game/SOUND/SE.AFS': voices,
    'game/BGM.ADX': await adxOf(4),
    'game/a.txt': 'text',
    ...extra,
  });
}

describe('apply', () => {
  test('takes the decoded folder back, and writes only the files in which something changed', async () => {
    const { succeed, json, names, write, read } = await game();
    succeed('decode game -o wavs');
    expect(succeed('apply game wavs -o same').stdout).toMatch(/0 encoded, 0 stored, 7 unchanged; wrote 0 files/);
    write('wavs/SOUND/VOICE/in/v3.wav', await wavOf(900, 1, 9));
    write('wavs/SOUND/VOICE/v1.wav', await wavOf(9000, 1, 8));
    for (const jobs of [1, 2]) {
      const { changes, files } = json(`apply game wavs -o out${jobs} --jobs ${jobs} --json`);
      expect(changes.filter(({ action }) => action === 'encoded').map(({ path }) => path)).toEqual([
        'SOUND/VOICE.AFS/in.afs/v3.adx',
        'SOUND/VOICE.AFS/v1.adx',
      ]);
      expect(files).toMatchObject([{ output: join(`out${jobs}`, 'SOUND/VOICE.AFS'), findings: [] }]);
    }
    expect(names('out1')).toEqual(['SOUND', 'SOUND/VOICE.AFS']);
    expectSameBytes(read('out2/SOUND/VOICE.AFS'), read('out1/SOUND/VOICE.AFS'));
    const [first, second] = readAfsAsPlayer(read('out1/SOUND/VOICE.AFS'));
    expect(snrDb(sound(9000, 1, 8).samples, (await decodeAdx(first)).samples)).toBeGreaterThan(25);
    expectSameBytes(second, await adxOf(2));
  });

  test('gives the same on one thread and on two for a MIX, alone or in an AFS', async () => {
    const { succeed, read, write } = folderWith({
      'in/a.wav': await wavOf(3000, 1),
      'in/b.wav': await wavOf(2000, 1, 2),
    });
    for (const command of ['encode in --format aud -o auds', 'pack auds -o game/a.mix', 'pack game -o a.afs'])
      succeed(command);
    write('game/b.afs', read('a.afs'));
    for (const jobs of [1, 2]) {
      expect(succeed(`decode game -o wavs${jobs} --jobs ${jobs}`).stderr).toMatch(/decoded 4 sounds/);
      expect(succeed(`apply game wavs${jobs} --jobs ${jobs} --dry-run`).stdout).toMatch(/4 unchanged/);
      succeed(`apply game wavs${jobs} --volume -3dB --jobs ${jobs} -o out${jobs}`);
    }
    for (const name of ['a.mix', 'b.afs']) expectSameBytes(read(`out2/${name}`), read(`out1/${name}`));
  });

  test('sums up and verifies, and with --dry-run writes nothing', async () => {
    const { succeed, names } = await game({ 'mod/V2.wav': await wavOf(500) });
    const before = names();
    const { stdout, stderr } = succeed('apply game/SOUND/SE.AFS mod -o new.afs --dry-run');
    expect([stdout, stderr, names()]).toEqual([
      expect.stringMatching(/V2\.wav as v2\.adx\n1 encoded.*would write 1 file\nnew\.afs, checked.*OK/),
      expect.stringMatching(/mixed 2 channels to 1/),
      before,
    ]);
  });

  test('touches the game only with --force', async () => {
    const { run, succeed, read } = await game({
      'mod/bgm.wav': await wavOf(500),
      'mod/SOUND/SE/v1.wav': await wavOf(500),
    });
    expect(run('apply game mod -o game')).toMatchObject({ status: 1, stderr: expect.stringMatching(/--force/) });
    expectSameBytes(read('game/BGM.ADX'), await adxOf(4));
    succeed('apply game mod -o game --force');
    expect((await readAdxHeader(read('game/BGM.ADX'))).sampleCount).toBe(500);
  });

  test.each([
    [
      'match nothing',
      { 'mod/SOUND/SE/v9.wav': 'x', 'mod/BMG.wav': 'x' },
      /BMG\.wav.*nearest.*BGM\.wav[^]*v9\.wav.*v1\.wav/,
    ],
    ['cannot be read', { 'mod/SOUND/SE/v2.wav': 'RIFF\0\0\0\0WAVE', 'mod/BGM.wav': '' }, /BGM\.wav[^]*v2\.wav/],
  ])('lists the files that %s, and writes nothing', async (_name, files, message) => {
    const { run, names } = await game({ ...files, 'mod/SOUND/VOICE/v1.wav': await wavOf(500) });
    expect(run('apply game mod -o out')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
    expect(names()).not.toContain('out');
  });

  test('writes no file if one of them cannot be written', async () => {
    const { run, names } = await game({
      'mod/bgm.wav': await wavOf(500),
      'mod/SOUND/SE/v1.wav': await wavOf(500),
      'out/SOUND': 'a file',
    });
    expect(run('apply game mod -o out').status).toBe(1);
    expect(names('out')).toEqual(['SOUND']);
  });

  test('follows no link out of the output folder', async () => {
    const { run, cwd, read } = await game({ 'mod/SOUND/SE/v1.wav': await wavOf(500), 'out/keep': '' });
    symlinkSync(join(cwd, 'game/SOUND'), join(cwd, 'out/SOUND'));
    expect(run('apply game mod -o out --force')).toMatchObject({ status: 1, stderr: expect.stringMatching(/link/) });
    expectSameBytes(read('game/SOUND/SE.AFS'), read('game/SOUND/VOICE.AFS'));
  });
});

describe('a path as ENTRY', () => {
  test('works in replace, extract, decode, info, list and verify', async () => {
    const { succeed, json, read, names } = await game({ 'new.wav': await wavOf(700, 1) });
    const path = 'SOUND/VOICE.AFS/in.afs/v3.adx';
    expect(json('list game --recursive --json')).toContainEqual(
      expect.objectContaining({ path, sampleCount: 6000, loop: null }),
    );
    succeed(`replace game ${path} new.wav -o out`);
    expect(json(`info out --entry ${path} --json`)).toMatchObject([{ sampleCount: 700 }]);
    expect(json(`verify out --entry sound/voice.afs/2 --like game --json`)).toMatchObject([{ ok: true }]);
    expectSameBytes(succeed(`extract game ${path} -o -`).bytes, await adxOf(3));
    succeed('decode game/SOUND/VOICE.AFS --entry 2/0 -o one.wav');
    succeed(`decode game --entry ${path} --entry BGM.ADX -o some`);
    expect(names('some').filter((name) => name.endsWith('.wav'))).toEqual(['BGM.wav', 'SOUND/VOICE/in/v3.wav']);
    expectSameBytes(read('some/SOUND/VOICE/in/v3.wav'), read('one.wav'));
  });

  test.each(['info game', 'verify game', 'decode game -o out'])(
    '%s names what it skips and what fails',
    async (command) => {
      const { run } = await game({ 'game/bad.adx': (await adxOf(1)).subarray(0, 10) });
      const { status, stdout, stderr } = run(command);
      expect([status, stderr, stdout + stderr]).toEqual([
        1,
        expect.stringMatching(/skipped: game.a\.txt/),
        expect.stringMatching(/bad\.adx/),
      ]);
    },
  );
});

describe('pack', () => {
  test.each([
    ['over', 'x/v2.adx'],
    ['beside', 'x/V2.wav'],
  ])("warns of a WAV %s an entry's file, and with --encode encodes it like that entry", async (_place, name) => {
    const { succeed, write, read } = folderWith({
      'a.afs': await archiveOf({ 'v1.adx': adxOf(1), 'v2.adx': adxOf(2, { version: 3, cutoff: 300 }) }),
    });
    succeed('extract a.afs -o x');
    write(name, await wavOf(900));
    expect(succeed('pack x -o raw.afs').stderr).toMatch(/warning.*--encode/);
    succeed('pack x --encode -o b.afs');
    const entries = readAfsAsPlayer(read('b.afs'));
    expect([entries.length, await readAdxHeader(entries[1])]).toMatchObject([
      2,
      { version: 3, cutoff: 300, channels: 1, sampleCount: 900 },
    ]);
  });

  test('with --encode takes the names that decode gives, as apply does', async () => {
    const entries = await Promise.all(
      ['v.adx', 'v.sfa', 'v.adx'].map(async (name, at) => ({ name, data: await adxOf(at + 1) })),
    );
    const { succeed, write, read } = folderWith({ 'a.afs': await createAfs(entries) });
    for (const command of ['extract a.afs -o x', 'decode a.afs -o x', 'decode a.afs -o mod']) succeed(command);
    for (const folder of ['x', 'mod']) write(`${folder}/v~2.wav`, await wavOf(900));
    succeed('pack x --encode -o packed.afs');
    succeed('apply a.afs mod -o applied.afs');
    expectSameBytes(read('packed.afs'), read('applied.afs'));
  });

  test("gets what encode --like wrote into its folder, which has its original's name", async () => {
    const { succeed, names, json } = folderWith({
      'a.afs': await archiveOf({ 'BGM01.ADX': adxOf(1) }),
      'dub/bgm01.wav': await wavOf(900),
    });
    for (const command of ['extract a.afs -o x', 'encode dub --like x -o x -f', 'pack x -o b.afs']) succeed(command);
    expect(names('x')).toEqual(['BGM01.ADX', 'crikit.json']);
    expect(json('list b.afs -r --json')).toMatchObject([{ sampleCount: 900 }]);
  });
});

describeWithPrograms(['ffmpeg'], 'audio that crikit does not decode', () => {
  async function withAlac() {
    const folder = await game({ 'in.wav': await wavOf(5000, 1), 'mod/keep': '' });
    rmSync(join(folder.cwd, 'mod/keep'));
    ffmpeg('-i', join(folder.cwd, 'in.wav'), '-c:a', 'alac', join(folder.cwd, 'mod/-v1.m4a'));
    return folder;
  }

  test('goes through the FFmpeg on the PATH', async () => {
    const { succeed, read, write, cwd } = await withAlac();
    const expected = succeed('encode in.wav --like game/BGM.ADX -o -').bytes;
    expectSameBytes(succeed('encode mod/-v1.m4a --like game/BGM.ADX -o -').bytes, expected);
    write('mod/bgm.m4a', read('mod/-v1.m4a'));
    rmSync(join(cwd, 'mod/-v1.m4a'));
    succeed('apply game mod -o out');
    expectSameBytes(read('out/BGM.ADX'), expected);
  });

  test('keeps its loop tags', async () => {
    const { succeed, cwd } = await withAlac();
    const tags = '-metadata LOOPSTART=640 -metadata LOOPLENGTH=3200 -movflags use_metadata_tags'.split(' ');
    ffmpeg('-i', join(cwd, 'in.wav'), '-c:a', 'alac', ...tags, join(cwd, 'looped.m4a'));
    expect((await readAdxHeader(succeed('encode looped.m4a -o -').bytes)).loop).toMatchObject({
      start: 640,
      end: 3840,
    });
  });

  test('is refused without one, with what to do', async () => {
    const { run } = await withAlac();
    expect(run('encode mod/-v1.m4a -o a.adx', undefined, { PATH: '' })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/MP4.*ffmpeg on the PATH/),
    });
  });
});
