import { spawnSync } from 'node:child_process';
import { expect, test } from '@jest/globals';
import { encodeHca } from '@crikit/hca-encoder';
import { CLI_PATH, describeIf, expectSameBytes, syntheticPair } from '@crikit/testing';
import { folderWith, sound, wavOf } from './folder.js';

/** Has a function of `fs` do something else from one of its calls on. */
const sabotage = (name: string, call: number, instead: string, where = 'true') => `
  const fs = require('node:fs');
  const [real, { isMainThread }] = [fs.${name}, require('node:worker_threads')];
  let calls = 0;
  fs.${name} = (...args) => (${where} && ++calls === ${call} ? ${instead} : real(...args));
  require('node:module').syncBuiltinESMExports();`;
const KILL = "process.kill(process.pid, 'SIGKILL')";
const failWith = (code: string) => `(() => { throw Object.assign(new Error(), { code: '${code}', syscall: 'x' }); })()`;
const IN_GAME = "String(args[0]).includes('game')";

describeIf(process.platform !== 'win32', 'no signals', 'an apply onto the game itself', () => {
  test.each([
    ['is killed once one file is whole', sabotage('openSync', 2, KILL, `${IN_GAME} && args[1] === 'wx'`), /^$/],
    ['is killed before the first rename', sabotage('renameSync', 1, KILL), /^$/],
    ['fills the disk with its second file', sabotage('fsyncSync', 2, failWith('ENOSPC')), /disk is full/],
    ['cannot rename its second file', sabotage('renameSync', 2, failWith('EPERM')), /permission denied/],
    [
      'loses a worker',
      sabotage('readSync', 3, 'process.exit(1)', '!isMainThread && args[4] !== null && args[4] >= 0'),
      /worker died/,
    ],
  ])('that %s leaves both files of a bank as they were', async (_name, script, message) => {
    const hca = (seed: number) => encodeHca(sound(9000, 1, seed), { effort: 'fast' });
    const { acb, awb } = await syntheticPair([
      { name: 'theme', data: await hca(1), streaming: 2 },
      { name: 'line', data: await hca(2), streaming: 1 },
    ]);
    const wav = await wavOf(15_000, 1, 9);
    const files = { 'game/bgm.acb': acb, 'game/bgm.awb': awb, 'mod/theme.wav': wav, 'mod/line.wav': wav };
    const { cwd, read, names } = folderWith({ ...files, 'sabotage.cjs': script });
    const line = 'apply game/bgm.acb mod -o game/bgm.acb --force --jobs 2'.split(' ');
    const { status, signal, stderr } = spawnSync(process.execPath, ['-r', './sabotage.cjs', CLI_PATH, ...line], {
      cwd,
    });

    expect(signal ?? status).toBe(script.includes(KILL) ? 'SIGKILL' : 1);
    if (!signal)
      expect([String(stderr), names('game')]).toEqual([expect.stringMatching(message), ['bgm.acb', 'bgm.awb']]);
    expectSameBytes(read('game/bgm.acb'), acb);
    expectSameBytes(read('game/bgm.awb'), awb);
  });
});
