import { describe, expect, test } from '@jest/globals';
import { openAcb, openAwb } from '@crikit/acb';
import { collectBytes, effectiveKeyCode } from '@crikit/core';
import { decodeHca, decryptHca, encryptHca, recoverHcaKeys } from '@crikit/hca';
import { encodeHca } from '@crikit/hca-encoder';
import {
  bytesOf,
  corpusBytes,
  describeWithCorpus,
  patched,
  synthesize,
  syntheticHca,
  warningsOf,
} from '@crikit/testing';
import fc from 'fast-check';
import { keyedTable, seedsOf } from '../src/hca-cipher.js';
import { tableOf, undoSubkey } from '../src/recovery/game-keys.js';

const [KEY, OTHER_KEY] = [0xc3_5a_91_7e_24_d8_6bn, 0x47_e2_0d_b9_63_1f_a5n];
const range = (length) => Array.from({ length }, (_unused, at) => at);
const summaryOf = (findings) => findings.map(({ members, keys, verdict }) => [verdict, keys[0], members]);

/** A file of so many frames. */
async function locked(frames, key, { seed = 1, channels = 1, subkey = undefined, ...options } = {}) {
  const samples = synthesize(frames * 1024 - 128, channels, seed);
  return {
    input: await encodeHca({ channels, sampleRate: 44100, samples }, { effort: 'fast', key, subkey, ...options }),
    subkey,
  };
}

test.each([
  { effort: 'fast' },
  { effort: 'fast', quality: 'lowest', channels: 2 },
  { effort: 'normal', channels: 2 },
  { effort: 'normal', quality: 'middle', version: '3.0' },
])('a second of sound gives its key: %j', async (options) => {
  expect(await recoverHcaKeys([await locked(43, KEY, options)])).toEqual([
    { members: [0], cipher: 56, keys: [String(KEY)], fitCount: 1, verdict: 'settled', isGameKey: true },
  ]);
});

test('a key that is wrong in any one bit is refused', async () => {
  const { input } = await locked(12, KEY);
  for (let bit = 0n; bit < 56n; bit++)
    await expect(decodeHca(input, { key: ((KEY - 1n) ^ (1n << bit)) + 1n })).rejects.toThrow('wrong key');
});

test('frames so loose that many keys unpack them give none', async () => {
  const input = await collectBytes((sink) => encryptHca(syntheticHca(), sink, { key: 0x1234567890abn }));
  expect(summaryOf(await recoverHcaKeys([{ input }]))).toEqual([['too-short', undefined, [0]]]);
});

describe('subkeys', () => {
  test('any can be undone into a key that gives the same table', () => {
    const subkeys = fc.oneof(fc.integer({ min: 0, max: 0xffff }), fc.constantFrom(1, 0x8001, 0xffff));
    fc.assert(
      fc.property(fc.bigInt({ min: 1n, max: (1n << 56n) - 1n }), subkeys, (code, subkey) => {
        const mixed = effectiveKeyCode(code, subkey);
        fc.pre(mixed !== 0n);
        const key = undoSubkey(seedsOf(mixed), subkey);
        expect(tableOf(key, subkey)).toEqual(keyedTable(mixed));
        expect(BigInt.asUintN(56 - key.hiddenBits, key.code ^ code)).toBe(0n);
      }),
    );
  });

  test("an odd one hides top bits of the game's key, and another bank shows them", async () => {
    const first = await locked(43, KEY, { subkey: 0x2009 });
    const [alone] = await recoverHcaKeys([first]);
    expect(alone).toMatchObject({ keys: [String(BigInt.asUintN(53, KEY))], verdict: 'settled', isGameKey: false });
    await decodeHca(first.input, { key: alone.keys[0], subkey: first.subkey });

    const second = await locked(6, KEY, { subkey: 0x1234, seed: 2 });
    const whole = { keys: [String(KEY)], verdict: 'settled', isGameKey: true };
    expect(await recoverHcaKeys([second, first])).toMatchObject([{ ...whole, members: [0, 1] }]);
    // This subkey hides too many bits to try them, so the two are found apart and then joined.
    const third = await locked(50, KEY, { subkey: 1 });
    expect(await recoverHcaKeys([third, await locked(43, KEY, { subkey: 2 })])).toMatchObject([
      { ...whole, members: [0, 1] },
    ]);
  });

  test("a small key is taken to be the game's", async () => {
    expect(await recoverHcaKeys([await locked(43, 20261n, { subkey: 0x2009 })])).toMatchObject([
      { keys: ['20261'], isGameKey: true },
    ]);
  });

  test('a wrong one gives no key, and a warning', async () => {
    const { input } = await locked(43, KEY);
    const [findings, warnings] = await warningsOf((options) => recoverHcaKeys([{ input, subkey: 3 }], options));
    expect(summaryOf(findings)).toEqual([['none', undefined, [0]]]);
    expect(warnings).toEqual([expect.stringContaining('not one that goes with the subkey 3')]);
  });
});

describe('many files', () => {
  test('ones that are too short alone settle their keys together, though they have two', async () => {
    const files = await Promise.all(range(80).map((seed) => locked(2, seed % 2 ? KEY : OTHER_KEY, { seed })));
    expect(summaryOf(await recoverHcaKeys(files.slice(0, 1)))).toEqual([['too-short', undefined, [0]]]);
    expect(summaryOf(await recoverHcaKeys(files)).sort()).toEqual([
      ['settled', String(OTHER_KEY), range(40).map((at) => 2 * at)],
      ['settled', String(KEY), range(40).map((at) => 2 * at + 1)],
    ]);
  });

  test('heads, silence, plain files and wrecks are each in one finding', async () => {
    const long = await locked(43, KEY);
    const silent = await encodeHca({ channels: 1, sampleRate: 44100, samples: new Int16Array(3000) }, { key: KEY });
    const files = [
      { input: (await locked(43, KEY, { seed: 2 })).input.subarray(0, 96 + 5 * 341) },
      await locked(5, undefined),
      long,
      { input: silent },
      { input: patched(long.input, 12, [9]) },
      await locked(1, OTHER_KEY, { subkey: 4 }),
    ];
    const [findings, warnings] = await warningsOf((options) => recoverHcaKeys(files, options));
    expect(summaryOf(findings)).toEqual([
      ['settled', String(KEY), [0, 2, 3]],
      ['too-short', undefined, [5]],
      ['none', undefined, [1, 4]],
    ]);
    expect(warnings).toEqual([expect.stringContaining('file 4 is left out of the search')]);
  });
});

describe('known keys', () => {
  test('one that fits is kept whole, and the others are passed over', async () => {
    const code = KEY + (0xabn << 56n);
    const knownKeys = ['cricket', '1234:5678:9abc', OTHER_KEY, KEY + 256n, `0x${code.toString(16)}`];
    expect(summaryOf(await recoverHcaKeys([await locked(5, code)], { knownKeys }))).toEqual([
      ['settled', String(code), [0]],
    ]);
  });

  test('one frame does not settle one', async () => {
    const [finding] = await recoverHcaKeys([await locked(1, KEY)], { knownKeys: [KEY] });
    expect(finding).toMatchObject({ keys: [String(KEY)], verdict: 'too-short', isGameKey: false });
    expect(finding.fitCount).toBeGreaterThan(1);
  });
});

test('a search reports progress, and can be cancelled', async () => {
  const files = [await locked(43, KEY), await locked(43, OTHER_KEY)];
  const fractions = [];
  await recoverHcaKeys(files, { onProgress: (fraction) => fractions.push(fraction) });
  expect([fractions.at(-1), fractions]).toEqual([1, fractions.toSorted((a, b) => a - b)]);
  const controller = new AbortController();
  const onProgress = (fraction) => fraction >= 0.1 && controller.abort(new Error('enough'));
  await expect(recoverHcaKeys(files, { onProgress, signal: controller.signal })).rejects.toThrow('enough');
});

describeWithCorpus('real banks', () => {
  test.each([
    ['decryption.acb', '123456789'],
    ['priconne_voice.awb', String(0x30d9e8)],
    ['runners_bgm_streamfiles.awb', '19910623'],
    ['runners_se_hcamx.acb', '19910623'],
  ])("%s gives the game's key", async (name, key) => {
    const { entries } = await (name.endsWith('.acb') ? openAcb : openAwb)(corpusBytes(`../corpus-adx2/acb/${name}`));
    const waves = await Promise.all(
      entries.map(async ({ source, subkey }) => ({ input: await bytesOf(source), subkey })),
    );
    const files = waves.filter(({ input }) => input[0] === 0xc8);
    expect(await recoverHcaKeys(files)).toMatchObject([
      { members: range(files.length), keys: [key], verdict: 'settled', isGameKey: true },
    ]);
    for (const { input, subkey } of files) await collectBytes((sink) => decryptHca(input, sink, { key, subkey }));
  });
});
