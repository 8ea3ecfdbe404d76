import { expect, test } from '@jest/globals';
import { readAdxHeader } from '@crikit/adx';
import { encodeAdx } from '@crikit/adx-encoder';
import { encodeAix } from '@crikit/aix';
import { toSource } from '@crikit/core';
import { compareSfd, createSfd, openSfd } from '@crikit/sfd';
import { checkSfd } from '@crikit/sfd/internal';
import { bytesOf, expectSameBytes, OPEN_GROUP, patched, syntheticVideo, warningsOf } from '@crikit/testing';
import fc from 'fast-check';
import { PackWriter } from '../src/mux/packs.js';
import { parse, repack, replace, sfa, sound, stampsOf, streamsOf, video } from './movies.js';

const faultsOf = async (file) =>
  (await checkSfd(await openSfd(file), {})).filter(({ severity }) => severity !== 'note');
const everyOther = (reference) => reference % 2 === 0;

test("whatever the streams, a new or edited movie breaks no rule of CRI's player", async () => {
  const videos = fc.record({
    groups: fc.integer({ min: 1, max: 25 }).map((count) => Array(count).fill(OPEN_GROUP)),
    isMpeg2: fc.boolean(),
    frameRateCode: fc.constantFrom(1, 3, 4, 7),
    repeats: fc.constantFrom(undefined, everyOther),
    bodyBytes: fc.constantFrom(
      () => 20,
      () => 2500,
      (index) => (index % 6 === 0 ? 30_000 : 100),
    ),
  });
  const sounds = fc
    .tuple(fc.integer({ min: 100, max: 60_000 }), fc.constantFrom(1, 2, 6), fc.constantFrom(8000, 48000), fc.boolean())
    .map(([length, channels, rate, loops]) =>
      channels > 2
        ? encodeAix(sound(length >> 2, channels, rate), { effort: 'fast' })
        : encodeAdx(
            { ...sound(length, channels, rate), loop: loops ? { start: 9, end: 99 } : null },
            { effort: 'fast' },
          ),
    );
  await fc.assert(
    fc.asyncProperty(
      videos,
      videos,
      fc.array(sounds, { maxLength: 2 }),
      fc.constantFrom(1, 2),
      async (first, second, audio, version) => {
        const file = await createSfd({ video: [syntheticVideo(first)], audio: await Promise.all(audio) }, { version });
        expect(await faultsOf(file)).toEqual([]);
        expect(await faultsOf(await replace(file, audio.length, syntheticVideo(second)))).toEqual([]);
      },
    ),
    { seed: 24, numRuns: 30 },
  );
});

test('pulldown counts in the stamps, the duration and the order of packs', async () => {
  const film = syntheticVideo({ groups: Array(120).fill(OPEN_GROUP), isMpeg2: true, repeats: everyOther });
  const file = await createSfd({ video: [film], audio: [await sfa(30 * 8000, 1, 8000)] });
  const fields = (count) => Math.round((count * 3003) / 2);
  expect(stampsOf(file, 0xe0).slice(0, 4)).toEqual([
    [fields(5), 0],
    [0, undefined],
    [fields(3), undefined],
    [fields(13), fields(8)],
  ]);
  expect((await openSfd(file)).entries[1].details.duration).toBe(30.03);
  const codes = parse(file)
    .stream.units.map(({ code }) => code)
    .filter((code) => code >= 0xc0);
  expect(codes.lastIndexOf(0xc0) / codes.length).toBeGreaterThan(0.98);
});

test('in a progressive sequence, a repeated frame is shown twice', async () => {
  const film = syntheticVideo({ groups: [OPEN_GROUP], isMpeg2: true, frameRateCode: 8, repeats: everyOther });
  expect((await openSfd(await createSfd({ video: [patched(film, 17, [0x8a])] }))).details.duration).toBe(9 / 60);
});

test("the information has AC-3's number, and follows the largest picture", async () => {
  const ac3 = patched(new Uint8Array(1792), 0, [0x0b, 0x77, 0, 0, 0x1e, 0x40, 0x40]);
  const { version2 } = parse(await createSfd({ video: [video], audio: [ac3] }, { version: 2 })).information;
  expect(version2.audioRecords[0].codec).toBe(0x27);

  const withLargest = (bytes) =>
    syntheticVideo({ groups: [OPEN_GROUP], bodyBytes: (index) => (index === 3 ? bytes - 12 : 100) });
  const file = await createSfd({ video: [withLargest(9000)] });
  const largestIn = (movie) => Buffer.from(movie).readUInt32LE(0x8c4);
  expect([largestIn(file), parse(file).information.version1.lenLargestPicture]).toEqual([9000, 9000]);
  expect(largestIn(await replace(file, 0, withLargest(20_000)))).toBe(20_000);
  expect(largestIn(await repack(file, ([one]) => [{ ...one, source: toSource(withLargest(500)) }]))).toBe(500);
});

test('a track loses its loop, and one of more than two channels is refused', async () => {
  const looped = await encodeAdx({ ...sound(9000), loop: { start: 0, end: 9000 } }, { sfa: true });
  const [file, warnings] = await warningsOf((options) => createSfd({ video: [video], audio: [looped] }, options));
  expect([(await readAdxHeader((await streamsOf(file))['0xC0'])).loop, warnings]).toEqual([
    null,
    [expect.stringContaining('loop is dropped')],
  ]);
  await expect(createSfd({ video: [video], audio: [await sfa(99, 4)] })).rejects.toThrow('4 channels');
});

test('a new track takes the header form of the one that it replaces, and the default track stays the first met', async () => {
  const writer = new PackWriter({ packBytes: 2048, packHeader: 1, packetHeader: 1, muxRate: 5000 }, 0);
  const short = await encodeAdx(sound(99), { version: 3 });
  const parts = [
    [0xc1, short],
    [0xc0, short],
    [0xe0, video.subarray(0, 2000)],
  ];
  const file = Buffer.concat(parts.map(([id, bytes]) => writer.dataPack(id, null, bytes).slice()));
  const dub = await encodeAdx(sound(99), { version: 3, sfa: true });
  for (const edited of [
    await replace(file, 0, dub),
    await repack(file, (entries) => entries.with(0, { ...entries[0], source: toSource(dub) })),
  ]) {
    expectSameBytes((await streamsOf(edited))['0xC0'], short);
    expect(await compareSfd(edited, file)).toEqual([]);
  }
  expect(await compareSfd(await createSfd({ video: [parts[2][1]], audio: [dub, dub] }), file)).toEqual([
    expect.stringContaining('plays by default'),
  ]);
});

test('an edited movie reads the same in any windows', async () => {
  const movie = await openSfd(await createSfd({ video: [video], audio: [await sfa(9000)] }));
  const { source } = await movie.edit(new Map([[0, toSource(await sfa(20_000))]]));
  const whole = await bytesOf(source);
  await fc.assert(
    fc.asyncProperty(fc.nat(whole.length + 9), fc.nat(9000), async (offset, length) =>
      expectSameBytes(await source.read(offset, length), whole.subarray(offset, offset + length)),
    ),
    { seed: 25 },
  );
});
