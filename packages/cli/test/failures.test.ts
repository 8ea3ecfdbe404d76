import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { encodeAdx } from '@crikit/adx-encoder';
import { CLI_PATH, describeIf, expectSameBytes } from '@crikit/testing';
import { folderWith, sound, wavOf } from './folder.js';

test('nothing is overwritten without --force', async () => {
  const { run, succeed, read } = folderWith({ 'a.adx': await encodeAdx(sound()), 'a.wav': 'mine' });
  expect(run('decode a.adx')).toMatchObject({ status: 1, stderr: expect.stringMatching(/a\.wav.*--force/) });
  expect(read('a.wav')).toHaveLength(4);
  succeed('decode a.adx --force');
  expect(read('a.wav').length).toBeGreaterThan(80_000);
});

test.each([['sing'], ['decode'], ['decode a --loops many'], ['decode a --nonsense']])(
  '%s is a bad command line',
  (command) => {
    expect(folderWith().run(command)).toMatchObject({ status: 2, stdout: '' });
  },
);

test.each(['process.exit(1)', '{ for (const hoard = []; ; ) hoard.push({ hoard }); }'])(
  'a worker that dies of `%s` fails its sounds and leaves no partial file',
  async (death) => {
    const adx = await encodeAdx(sound());
    const { cwd, names } = folderWith({
      'in/a.adx': adx,
      'in/b.adx': adx,
      'die.cjs': `if (!require('node:worker_threads').isMainThread) require('node:fs').renameSync = () => ${death};
      require('node:module').syncBuiltinESMExports();`,
    });
    const { status, stderr } = spawnSync(
      process.execPath,
      ['--max-old-space-size=64', '-r', './die.cjs', CLI_PATH, ...'decode in -o out --jobs 2'.split(' ')],
      { cwd, timeout: 100_000 },
    );
    expect([status, String(stderr)]).toEqual([1, expect.stringMatching(/worker died[^]*2 failed/)]);
    expect(names('out')).toEqual([]);
  },
);

describeIf(existsSync('/dev/full') && existsSync('/proc/self'), 'not Linux', 'when the system says no', () => {
  test.each([
    ['crikit decode a.adx -o /dev/full', /disk is full/],
    ['crikit info a.adx >/dev/full', /disk is full/],
    ['ulimit -f 50; crikit decode a.adx', /too large for this disk/],
    ['crikit decode a.adx -o /proc/new/a.wav', /cannot write \/proc\/new/],
    ['crikit decode a.adx -o a.adx/a.wav', /cannot write a\.adx/],
    ['crikit decode a.adx -o - | head -c 1', /^$/, 141],
    ['crikit inspect a.adx --items 99999 | head -c 1', /^$/, 0],
  ])('%s', async (...[script, message, expected = 1]) => {
    const adx = await encodeAdx(sound(100_000));
    const { cwd, names, read } = folderWith({ 'a.adx': adx });
    const prelude = 'set -o pipefail; crikit() { timeout -s KILL 100 "$NODE" "$CLI" "$@"; }';
    const env = { ...process.env, NODE: process.execPath, CLI: CLI_PATH };
    const { status, stderr } = spawnSync('bash', ['-c', `${prelude}; ${script}`], { cwd, env });
    expect([status, String(stderr)]).toEqual([expected, expect.stringMatching(message)]);
    expect(names()).toEqual(['a.adx']);
    expectSameBytes(read('a.adx'), adx);
  });

  test.each([
    ['one file', 'encode in/a.wav --effort best --jobs 1 --format adx --force -o in/a.wav'],
    ['two threads', 'encode in/a.wav --effort best --jobs 2 -o in/a.adx'],
    ['a batch', 'encode in --effort best --jobs 2 --format adx -o in'],
  ])('Ctrl-C during %s keeps nothing unfinished', async (_name, command) => {
    const wav = await wavOf(3_000_000);
    const { cwd, names, read } = folderWith({ 'in/a.wav': wav, 'in/b.wav': wav });
    const child = spawn(process.execPath, [CLI_PATH, ...command.split(' ')], { cwd });
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    const closed = once(child, 'close');
    while (names('in').length === 2 && child.exitCode === null) await setTimeout(5);
    child.kill('SIGINT');
    // A shell's loop stops only if its command dies of the signal.
    expect([await closed, stderr]).toEqual([[null, 'SIGINT'], '']);
    expect(names('in')).toEqual(['a.wav', 'b.wav']);
    expectSameBytes(read('in/a.wav'), wav);
  });
});
