import { describe, expect, test } from '@jest/globals';
import { decodeAdx, decryptAdx, encryptAdx, recoverAdxKeyFromPlain, recoverAdxKeys } from '@crikit/adx';
import { formatAdxKey } from '@crikit/adx-crypto';
import { encodeAdx } from '@crikit/adx-encoder';
import { collectBytes } from '@crikit/core';
import {
  corpusBytes,
  describeWithCorpus,
  expectSameBytes,
  expectSameSamples,
  patched,
  seededRandom,
  synthesize,
} from '@crikit/testing';

const encode = (samples, options, channels = 1) => encodeAdx({ channels, sampleRate: 44100, samples }, options);
const encrypt = (file, key, cipher) => collectBytes((sink) => encryptAdx(file, sink, { key, cipher }));
const best = ({ keys }) => formatAdxKey(keys[0]);

test.each([
  ['cricket', 8],
  ['136909719928', 9],
])('encrypting under %s changes no sample, and decrypting undoes it', async (key, cipher) => {
  const plain = await encode(synthesize(9000, 2), {}, 2);
  const locked = await encrypt(plain, key);
  expect(locked[0x13]).toBe(cipher);
  expectSameSamples((await decodeAdx(locked, { key })).samples, (await decodeAdx(plain)).samples);
  expectSameBytes(await collectBytes((sink) => decryptAdx(locked, sink, { key })), plain);
  await expect(encrypt(locked, key)).rejects.toThrow('already encrypted');
});

test('a scale that cipher 9 cannot hold is refused', async () => {
  await expect(encrypt(patched(await encode(synthesize(320)), 0x28, [0x10, 0]), '1')).rejects.toMatchObject({
    code: 'limit',
    offset: 0x28,
  });
});

describe('key recovery', () => {
  test.each([
    ['cricket', 8, '55d9:5675:6415'],
    ['136909719928', 9, '03fc:0749:12ef'],
    ['1234:0013:0457', 8, '1234:0013:0457'],
    ['0abc:1a2b:0101', 9, '0abc:1a2b:0101'],
  ])('finds %s under cipher %i, after a minute of silence', async (key, cipher, expected) => {
    const samples = new Int16Array(2_700_000);
    samples.set(synthesize(100_000), 2_600_000);
    const [finding] = await recoverAdxKeys([await encode(samples, { key, cipher, effort: 'fast' })]);
    expect(best(finding)).toBe(expected);
    // The last key's stream repeats early, so its neighbours are never ruled out.
    expect(finding.verdict).toBe(key.startsWith('0abc') ? 'several' : 'settled');
  });

  test("leaves the key of steady noise open, unless that of CRI's free tools fits", async () => {
    const random = seededRandom(5);
    const noise = Int16Array.from({ length: 8000 }, () => 6000 * (random() - 0.5));
    const [other] = await recoverAdxKeys([await encode(noise, { key: '20017698399865' })]);
    const [free] = await recoverAdxKeys([await encode(noise, { key: '136909719928' })]);
    expect([other.verdict, free.verdict, free.fitCount > 1, best(free)]).toEqual([
      'several',
      'settled',
      true,
      '03fc:0749:12ef',
    ]);
  });

  test('says when a file is too short to tell, unless another shares its key', async () => {
    const [short, long, other] = await Promise.all(
      [
        [400, 'cricket'],
        [90_000, 'cricket'],
        [90_000, 'locust'],
      ].map(([length, key]) => encode(synthesize(length), { key })),
    );
    expect(await recoverAdxKeys([short])).toMatchObject([{ verdict: 'too-short', keys: [] }]);
    const findings = await recoverAdxKeys([short, long, other]);
    expect(findings.map(({ members }) => [...members].sort())).toEqual([[0, 1], [2]]);
    expect(best(findings[0])).toBe('55d9:5675:6415');
  });

  test('says when no key fits', async () => {
    const file = await encode(synthesize(20_000), { key: 'cricket' });
    expect(await recoverAdxKeys([patched(file, 0x28 + 18 * 99, [file[0x28 + 18 * 99] ^ 0x40])])).toMatchObject([
      { verdict: 'none' },
    ]);
  });

  test('needs only a few blocks of known plaintext', async () => {
    const plain = await encode(synthesize(200));
    const finding = await recoverAdxKeyFromPlain(await encrypt(plain, '1234:0013:0457'), plain);
    expect([finding.verdict, best(finding)]).toEqual(['settled', '1234:0013:0457']);
    await expect(
      recoverAdxKeyFromPlain(await encrypt(plain, 'a'), await encode(synthesize(200, 1, 2))),
    ).rejects.toThrow('not the same encoding');
  });
});

describeWithCorpus('files that others encrypted', () => {
  const pinball = (name) => corpusBytes(`adx/pinball_enc9_${name}.adx`);

  test('encrypting gives the same bytes', async () => {
    expectSameBytes(await encrypt(corpusBytes('made/type8_plain.adx'), 'cricket'), corpusBytes('made/type8.adx'));
  });

  test.each(['bgm0', 'bgm1', 'glass', 'synth', 'tri', 'wood'])(
    '%s gives its key by itself, and that of noise when pooled with it',
    async (name) => {
      expect(best((await recoverAdxKeys([pinball(name)]))[0])).toBe('03fc:0749:12ef');
      expect((await recoverAdxKeys([pinball('noise'), pinball(name)])).map(best)).toEqual(['03fc:0749:12ef']);
    },
  );
});
