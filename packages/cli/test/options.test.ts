import { describe, expect, test } from '@jest/globals';
import { readAdxHeader } from '@crikit/adx';
import { encodeAdx } from '@crikit/adx-encoder';
import { createAfs } from '@crikit/afs';
import { expectSameBytes } from '@crikit/testing';
import { encodeWav } from '@crikit/wav';
import { folderWith, sound, wavOf } from './folder.js';

describe('--loop', () => {
  const RATE = 640;
  const ninetySeconds = async () =>
    folderWith({ 'a.wav': await encodeWav({ ...sound(90 * RATE, 1), sampleRate: RATE }) });

  test.each([
    ['0:10-1:23.5', 10, 83.5],
    ['1:23.5-', 83.5, 90],
    ['10-20.5', 10, 20.5],
    ['1s:20.5s', 1, 20.5],
    ['640:1280', 1, 2],
    ['64smp:128smp', 0.1, 0.2],
  ])('%s loops from %d to %d seconds', async (range, start, end) => {
    const { loop } = await readAdxHeader((await ninetySeconds()).succeed(`encode a.wav --loop ${range} -o -`).bytes);
    expect(loop).toMatchObject({ start: start * RATE, end: end * RATE });
  });

  test.each([
    ['1:23', /1s:23s.*1smp:23smp.*1:23-/],
    ['1:23.5', /1s:23\.5s.*1smp:23\.5s.*1:23\.5-/],
    ['12:85.5', /12s:85\.5s.*12smp:85\.5s/],
    ['70:80', /70s:80s.*70smp:80smp/],
    ['1:23:2:10', /1:23\.5-2:10/],
  ])('%s is refused with its readings', async (range, message) => {
    const { run, names } = await ninetySeconds();
    expect(run(`encode a.wav --loop ${range} -o a.adx`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect(names()).toEqual(['a.wav']);
  });
});

async function files() {
  const adx = await encodeAdx(sound(3000));
  const entries = [{ data: await encodeAdx(sound(3000, 2, 2), { key: 'abc' }) }, { data: new Uint8Array(9) }];
  return folderWith({ 'a.wav': await wavOf(3000), 'a.adx': adx, 'a.afs': await createAfs(entries), 'x/a.adx': adx });
}

test('options take effect on a file that already has the format of the entry', async () => {
  const { succeed, json } = await files();
  succeed('replace a.afs 0 a.adx --key abc --loop all -o b.afs');
  expect(json('info b.afs --entry 0 --json')).toMatchObject([{ cipher: 8, loop: { start: 0, end: 3000 } }]);
  succeed('verify b.afs --key abc');
});

test.each([
  ['encode a.wav --cutoff 400 -o o.aud', /--cutoff/],
  ['encode a.wav --bit-rate 64 -o o.adx', /--bit-rate/],
  ['encode a.wav --loop all -o o.ahx', /--loop/],
  ['encode a.wav --key abc -o o.wav', /--key/],
  ['encode a.wav --loop all --no-loop -o o.adx', /contradict/],
  ['encode a.wav --subkey 5 -o o.hca', /--subkey/],
  ['encode x --aud-codec ima -o o', /--aud-codec/],
  ['replace a.afs 0 a.wav --raw --rate 8000 -o o.afs', /--rate/],
  ['replace a.afs 1 a.adx --loop all -o o.afs', /--loop/],
  ['pack x --effort best -o o.afs', /--effort/],
  ['encrypt a.adx --key a --key b -o o.adx', /one --key/],
  ['decode a.adx -o o.mp3', /\.wav/],
  ['decrypt a.adx -o o.wav', /\.adx/],
  ['encode a.wav --like a.adx -o o.ogg', /\.adx/],
  ['replace a.afs 0 a.wav -o o.adx', /\.afs/],
  ['pack x -o o.zip', /\.afs/],
])('%s is refused', async (command, message) => {
  const { run, names } = await files();
  const before = names();
  expect(run(command)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(names()).toEqual(before);
});

test.each(['5281 4f09 4b25', '0x5281, 0x4F09, 0x4B25', ' 5281:4f09:4b25 '])(
  'the key "%s" is a triple, and writing says so',
  async (key) => {
    const { succeed } = await files();
    const { bytes, stderr } = succeed(['encrypt', 'a.adx', '--key', key, '-o', '-']);
    expectSameBytes(bytes, succeed('encrypt a.adx --key 5281:4f09:4b25 -o -').bytes);
    expect(stderr).toMatch(/read as 5281:4f09:4b25/);
  },
);

test('--key may be repeated, and one that fits only some files leaves the rest to be recovered', async () => {
  const keys = { a: 'one', b: 'two', c: 'three' };
  const inputs = await Promise.all(
    Object.entries(keys).map(async ([name, key]) => [`in/${name}.adx`, await encodeAdx(sound(100_000), { key })]),
  );
  const { succeed, read } = folderWith(Object.fromEntries(inputs));
  expect(succeed('decode in --key one --key two -o out').stderr).toMatch(
    /^note: in.c\.adx: recovered.*\ndecoded 3 sounds/,
  );
  for (const [name, key] of Object.entries(keys))
    expectSameBytes(read(`out/${name}.wav`), succeed(`decode in/${name}.adx --key ${key} -o -`).bytes);
});
