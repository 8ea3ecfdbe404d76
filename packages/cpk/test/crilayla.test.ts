import { expect, test } from '@jest/globals';
import { packCrilayla, unpackCrilayla } from '@crikit/cpk';
import {
  bytesOf,
  corpusBytes,
  describeWithCorpus,
  expectSameBytes,
  patched,
  plainUnpack,
  seededRandom,
} from '@crikit/testing';
import fc from 'fast-check';

/** Noise with copies of every length and distance in it. */
function mixed(size, seed) {
  const [random, bytes] = [seededRandom(seed), new Uint8Array(size)];
  for (let at = 0; at < size;) {
    const [length, distance] = [1 + Math.floor(random() ** 4 * 900), 1 + Math.floor(random() ** 2 * 9000)];
    const isCopy = distance <= at && random() < 0.7;
    for (const end = Math.min(size, at + (isCopy ? length : 9)); at < end; at++)
      bytes[at] = isCopy ? bytes[at - distance] : random() * 256;
  }
  return bytes;
}

test('what is packed unpacks to the same, by our reader and by a plain one', async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 256, max: 20_000 }), fc.nat(), async (size, seed) => {
      const original = mixed(size, seed);
      const packed = await bytesOf(await packCrilayla(original));
      expectSameBytes(plainUnpack(packed), original);
      expectSameBytes(await bytesOf(await unpackCrilayla(packed)), original);
    }),
    { numRuns: 30 },
  );
});

test.each([
  ['mixed bytes', () => mixed(4_500_000, 1)],
  ['one byte', () => new Uint8Array(4_500_000).fill(3)],
])('a file of several blocks, of %s, is read at any place', async (_name, make) => {
  const original = make();
  const packed = await bytesOf(await packCrilayla(original));
  expect(packed.length).toBeLessThan(original.length / 4);
  expect(Buffer.compare(plainUnpack(packed), original)).toBe(0);
  const source = await unpackCrilayla(packed);
  for (const offset of [200, 4_499_000, 4_500_000 - 2 ** 21 - 500, 4_500_000 - 2 ** 22 - 1])
    expectSameBytes(await source.read(offset, 2000), original.subarray(offset, offset + 2000));
});

test('zeros may stand for the signature', async () => {
  const original = mixed(900, 2);
  const packed = await bytesOf(await packCrilayla(original, { hasSignature: false }));
  expect([...packed.subarray(0, 8)]).toEqual(Array(8).fill(0));
  expectSameBytes(await bytesOf(await unpackCrilayla(packed)), original);
});

test('bad input is named', async () => {
  const packed = await bytesOf(await packCrilayla(mixed(3000, 3)));
  await expect(packCrilayla(new Uint8Array(255))).rejects.toThrow(/fewer than 256/);
  await expect(unpackCrilayla(packed.slice(0, -1))).rejects.toThrow(/lacks its last 1 bytes/);
  await expect(unpackCrilayla(patched(packed, 8, [0, 0, 0, 9]))).rejects.toThrow(/claims 150995200 bytes/);
  await expect(bytesOf(await unpackCrilayla(patched(packed, 9, [0x40])))).rejects.toThrow(
    /end before the file is complete/,
  );
  await expect(bytesOf(await unpackCrilayla(patched(packed, packed.length - 257, [0xff])))).rejects.toThrow(
    /past the end/,
  );
});

describeWithCorpus("CRI's files", () => {
  test.each(['text', 'model'])('%s unpacks, and packs to no more', async (name) => {
    const [theirs, original] = ['crilayla', 'expected'].map((kind) =>
      corpusBytes(`../corpus-adx2/crilayla/${name}.${kind}`),
    );
    expectSameBytes(await bytesOf(await unpackCrilayla(theirs)), original);
    expectSameBytes(plainUnpack(theirs), original);
    expect((await packCrilayla(original)).size).toBeLessThanOrEqual(theirs.length);
  });
});
