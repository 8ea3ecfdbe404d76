import { createHash } from 'node:crypto';
import { describe, expect, test } from '@jest/globals';
import { concatSources, toSource } from '@crikit/core';
import { repeated } from '@crikit/core/internal';
import { openCvm, openGameCube, openIso } from '@crikit/disc';
import { checkDisc, movedFiles } from '@crikit/disc/internal';
import { expectSameBytes, patched, rawSectors, syntheticCvm, syntheticGameCube, syntheticIso } from '@crikit/testing';
import fc from 'fast-check';
import { contentsOf, edited, FILES, filled, sectorsOf } from './discs.js';

const inAudio = (files) => Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`audio/${name}`, bytes]));

describe.each([
  ['plain sectors', openIso, (files, gap) => syntheticIso(files, { gap, padding: gap })],
  ['mode 1', openIso, (files, gap) => rawSectors(syntheticIso(files, { gap }), 1)],
  ['mode 2', openIso, (files, gap) => rawSectors(syntheticIso(files, { padding: gap }), 2)],
  ["a GD-ROM's track by itself", openIso, (files, gap) => syntheticIso(files, { gap, origin: 45_000 })],
  ['a CVM', openCvm, (files, gap) => syntheticCvm(syntheticIso(files, { gap }))],
  ['a GameCube disc', openGameCube, (files, gap) => syntheticGameCube(files, 2000 * gap)],
])('%s', (_kind, open, make) => {
  test('any edit gives the new files, moves no other, and moves none that fits', async () => {
    const sizes = fc.array(fc.tuple(fc.nat(7000), fc.option(fc.nat(12_000), { freq: 2 })), {
      minLength: 1,
      maxLength: 6,
    });
    await fc.assert(
      fc.asyncProperty(sizes, fc.nat(5), async (shapes, gap) => {
        const image = make(Object.fromEntries(shapes.map(([size], at) => [`F${at}`, filled(size, `old${at}`)])), gap);
        const before = await open(image);
        const changes = Object.fromEntries(
          shapes.flatMap(([, size], at) =>
            size === null ? [] : [[before.entries[at].name, filled(size, `new${at}`)]],
          ),
        );
        const result = await edited(before, changes);
        const after = await open(result.image);
        const hex = (files) => Object.values(files).map((bytes) => Buffer.from(bytes).toString('hex'));
        expect(hex(await contentsOf(after))).toEqual(hex({ ...(await contentsOf(before)), ...changes }));
        for (const [at, [old, size]] of shapes.entries())
          if ((size ?? 0) <= old) expect(after.entries[at].details).toEqual(before.entries[at].details);
        expect(result.warnings).toHaveLength(movedFiles(after, before).length);
        expectSameBytes(result.image.subarray(0x900, 0x2800), image.subarray(0x900, 0x2800));
        expect(await checkDisc(after, {})).toEqual([]);
      }),
      { seed: 17, numRuns: 60 },
    );
  });
});

describe('placing', () => {
  test('a file that has outgrown its place takes blank sectors, and the image keeps its size', async () => {
    const image = syntheticIso(FILES, { gap: 4 });
    const { image: result, warnings } = await edited(await openIso(image), { 'A.BIN': filled(8000, 'x') });
    expect([result.length, sectorsOf(await openIso(result))['A.BIN'], warnings]).toEqual([
      image.length,
      20,
      [expect.stringMatching(/A.BIN .* has moved.* addresses sectors/)],
    ]);
  });

  test('sectors that nothing points to are kept if they hold anything', async () => {
    const image = patched(syntheticIso(FILES, { gap: 4, padding: 9 }), 21 * 2048, [1]);
    image[image.length - 8 * 2048] = 2;
    const { image: result } = await edited(await openIso(image), {
      'A.BIN': filled(8000, 'x'),
      'SOUND/C.BIN': filled(9000, 'y'),
    });
    expect([result[21 * 2048], result[image.length - 8 * 2048]]).toEqual([1, 2]);
    expect(Buffer.from(result).readUInt32BE(16 * 2048 + 84) * 2048).toBe(result.length);
  });

  test('the last file grows where it is', async () => {
    const { image, warnings } = await edited(await openIso(syntheticIso(FILES)), { 'SOUND/C.BIN': filled(9000, 'y') });
    expect([sectorsOf(await openIso(image))['SOUND/C.BIN'], warnings]).toEqual([25, []]);
  });

  test('a result that outgrows its medium is told of', async () => {
    const image = syntheticIso(FILES);
    const disc = await openIso(concatSources([toSource(image), repeated(0, 359_990 * 2048 - image.length)]));
    const warnings = [];
    await disc.edit(new Map([[2, repeated(1, 360_000 * 2048)]]), { onWarning: ({ reason }) => warnings.push(reason) });
    expect(warnings).toEqual([expect.stringMatching(/too large for an 80-minute CD/)]);
  });

  test("a CVM's sizes follow", async () => {
    const { image } = await edited(await openCvm(syntheticCvm(syntheticIso(FILES))), { 'A.BIN': filled(9000, 'x') });
    expectSameBytes(image, syntheticCvm(image.subarray(0x1800)));
  });

  test('audio after the data of a bare image keeps its place, so what does not fit is refused', async () => {
    const disc = await openIso(Buffer.concat([rawSectors(syntheticIso(FILES), 1), filled(9 * 2352, 'song')]));
    await expect(edited(disc, { 'A.BIN': filled(9000, 'x') })).rejects.toThrow(
      /A.BIN needs 10240 bytes.* audio tracks follow/,
    );
  });
});

describe('raw sectors', () => {
  test("a blank one is that of libcdio's isofs-m1.bin", () => {
    const raw = Buffer.from(rawSectors(new Uint8Array(2048), 1));
    expect([raw.toString('hex', 0x810, 0x814), createHash('md5').update(raw).digest('hex')]).toEqual([
      'c513682b',
      'f1763c7f872304e73caf73a881c34988',
    ]);
  });

  test('one that was changed without its codes is found', async () => {
    const disc = await openIso(patched(rawSectors(syntheticIso(FILES), 2), 23 * 2352 + 99, [0]));
    expect(await checkDisc(disc, {})).toMatchObject([{ fault: 'SOUND/B.BIN has a sector with a wrong check code' }]);
  });
});

describe('damage is named, and the intact files still come out', () => {
  const image = Buffer.from(syntheticIso(FILES));
  const sectorField = (name) => image.indexOf(name, 18 * 2048) - 31;
  test.each([
    ['a directory loop', patched(image, sectorField('SOUND'), [18]), /SOUND leads back/, ['A.BIN']],
    ['a directory outside', patched(image, sectorField('SOUND'), [0, 0, 9]), /SOUND lies outside/, ['A.BIN']],
    ['a directory on a file', patched(image, sectorField('SOUND'), [20]), /SOUND is damaged/, ['A.BIN']],
    ['a file outside', patched(image, sectorField('B.BIN'), [0, 0, 9]), /B.BIN lies outside/, ['A.BIN', 'SOUND/C.BIN']],
    ['a cut-off image', image.subarray(0, image.length - 2000), /C.BIN is cut short/, ['A.BIN', 'SOUND/B.BIN']],
  ])('%s', async (_case, bytes, message, intact) => {
    const disc = await openIso(bytes);
    expect(disc.entries.flatMap(({ damage }) => damage?.message ?? [])).toEqual([expect.stringMatching(message)]);
    expect(await contentsOf(disc)).toEqual(Object.fromEntries(intact.map((name) => [name, FILES[name]])));
  });

  test("a directory whose size is overstated does not take the next one's files", async () => {
    const rootSize = 16 * 2048 + 156 + 10;
    const disc = await openIso(patched(image, rootSize, [0, 0x10, 0, 0, 0, 0, 0x10, 0]));
    expect(await contentsOf(disc)).toEqual(FILES);
  });

  test('a cut-off image takes what fits, and does not grow', async () => {
    const disc = await openIso(image.subarray(0, image.length - 2000));
    expect((await edited(disc, { 'A.BIN': filled(9, 'x') })).image).toHaveLength(image.length - 2000);
    await expect(edited(disc, { 'A.BIN': filled(9000, 'x') })).rejects.toThrow(
      /cannot grow, since SOUND\/C.BIN is cut short/,
    );
  });

  test('a GameCube directory that ends outside its parent', async () => {
    const files = { a: filled(9, 'a') };
    const disc = await openGameCube(patched(syntheticGameCube(files), 0x2800 + 23, [9]));
    expect([disc.entries[0].damage.message, await contentsOf(disc)]).toEqual([
      expect.stringMatching(/directory audio/),
      files,
    ]);
    expect(await contentsOf(await openGameCube(syntheticGameCube(files)))).toEqual(inAudio(files));
  });

  test('a scrambled CVM is named with its tool', async () => {
    await expect(openCvm(syntheticCvm(image, 0x10))).rejects.toThrow(/scrambled.*cvm_tool/);
  });
});
