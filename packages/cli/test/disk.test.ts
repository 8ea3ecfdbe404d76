import { spawnSync } from 'node:child_process';
import { lstatSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { encodeAdx } from '@crikit/adx-encoder';
import { CLI_PATH, describeIf, expectSameBytes, readAfsAsPlayer, syntheticAcb, syntheticAwb } from '@crikit/testing';
import { folderWith, sound, wavOf } from './folder.js';

test('an output that is a link stays one, and its target is written', async () => {
  const { succeed, cwd, read } = folderWith({ 'a.adx': await encodeAdx(sound(99)), 'real/a.wav': 'old' });
  symlinkSync('real/a.wav', join(cwd, 'link.wav'));
  succeed('decode a.adx -o link.wav --force');
  expect(lstatSync(join(cwd, 'link.wav')).isSymbolicLink()).toBe(true);
  expectSameBytes(read('real/a.wav'), succeed('decode a.adx -o -').bytes);
});

test.each(['decode in -o out', 'pack in -o a.afs', 'info in', 'verify in'])(
  '%s names a link that leads nowhere',
  async (command) => {
    const { run, cwd } = folderWith({ 'in/a.adx': await encodeAdx(sound(99)) });
    symlinkSync('gone', join(cwd, 'in/b.adx'));
    expect(run(command)).toMatchObject({ status: 1, stderr: expect.stringMatching(/cannot read in.b\.adx/) });
  },
);

describeIf(process.platform === 'linux', 'not Linux', 'names in Shift-JIS', () => {
  test('are read in a folder and on the command line', async () => {
    const adx = await encodeAdx(sound(99));
    const { cwd, succeed, names, read, json } = folderWith();
    const pathOf = (text) => Buffer.concat([Buffer.from(cwd), Buffer.from(text, 'latin1')]);
    mkdirSync(pathOf('/in/\x89\xb9'), { recursive: true });
    for (const name of ['/in/\x89\xb9/\x8b\xc8.adx', '/in/\x8b\xc8.adx']) writeFileSync(pathOf(name), adx);
    succeed('decode in -o out --jobs 2');
    expect(names('out')).toEqual(['曲.wav', '音', '音/曲.wav']);
    succeed('pack in -o a.afs');
    expect(json('list a.afs --json')).toMatchObject([{ name: '曲.adx' }]);
    expectSameBytes(readAfsAsPlayer(read('a.afs'))[0], adx);
    const { stdout } = spawnSync('bash', ['-c', '"$0" "$1" info in/*.adx', process.execPath, CLI_PATH], { cwd });
    expect(String(stdout)).toMatch(/^in\/曲\.adx: CRI ADX/);
  });
});

describe('a bank', () => {
  async function bank({ memory = [], encodeType = 0, streaming = 1 } = {}) {
    const awb = syntheticAwb([await encodeAdx(sound(99))]);
    const waveforms = [{ MemoryAwbId: 0, StreamAwbId: 0, Streaming: streaming, EncodeType: encodeType }];
    return { awb, acb: syntheticAcb({ memory, waveforms, synths: [[1, 0]], cues: [['title', 0]] }) };
  }

  test('gives each sound once, by its name, whether the folder or both files are given', async () => {
    const { acb, awb } = await bank();
    const { succeed, names } = folderWith({ 'in/bgm.acb': acb, 'in/bgm.awb': awb });
    succeed('decode in -o a');
    succeed('decode in/bgm.awb in/bgm.acb -o b');
    expect([names('a'), names('b')]).toEqual(Array(2).fill(['bgm', 'bgm/title.wav']));
    expect(succeed('decode in/bgm.awb -o c').stderr).toMatch(/bgm\.acb beside it gives their names/);
    expect(succeed('list in/bgm.awb').stdout).toMatch(/id:0/);
  });

  test.each([
    ['lacks its AWB', {}, /bgm\.awb is missing/],
    ['has a codec that crikit lacks', { memory: [new Uint8Array(64).fill(7)], encodeType: 7, streaming: 0 }, /VAG/],
  ])('that %s fails, and says so', async (_name, shape, message) => {
    const { run } = folderWith({ 'bgm.acb': (await bank(shape)).acb });
    expect(run('decode bgm.acb')).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });
});

test('a batch does not write one sound over another of its inputs, even with --force', async () => {
  const wav = await wavOf(99);
  const { run, read } = folderWith({ 'in/a.adx': await encodeAdx(sound(500)), 'in/a.wav': wav });
  expect(run('decode in -o in --force')).toMatchObject({ status: 1, stderr: expect.stringMatching(/an input too/) });
  expectSameBytes(read('in/a.wav'), wav);
});

test.each(['info', 'verify'])('%s fails on a folder with nothing that it opens', (command) => {
  expect(folderWith({ 'in/a.txt': 'text' }).run(`${command} in`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no file in it/),
  });
});
