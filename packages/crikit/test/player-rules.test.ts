// One file for each rule of CRI's player that a file can break, made by spoiling one that obeys them all.
import { describe, expect, test } from '@jest/globals';
import { readAdxHeader } from '@crikit/adx';
import { createAfs } from '@crikit/afs';
import { encodeAix } from '@crikit/aix';
import { toSource } from '@crikit/core';
import { OPEN_GROUP, patched, syntheticVideo } from '@crikit/testing';
import { collectBytes, encrypt, verify } from 'crikit';
import { adxOf, afsOf, encoded, movieOf, sound } from './files.js';

const be = (value, bytes = 4) => Array.from({ length: bytes }, (_byte, at) => (value >>> (8 * (bytes - 1 - at))) & 255);
const le = (value) => be(value).reverse();
const join = (...parts) => new Uint8Array(Buffer.concat(parts));
const wordAt = (file, offset) => Buffer.from(file).readUInt32BE(offset);
const find = (file, text, from = 0) => Buffer.from(file).indexOf(text, from, 'latin1');

const archive = () => createAfs([1, 2, 3].map((fill) => ({ data: new Uint8Array(3000).fill(fill) })));
/** An archive that is all index, and zeros from there to any size. */
function sparseArchive(ranges, size) {
  const head = Buffer.from([
    ...Buffer.from('AFS\0'),
    ...le(ranges.length),
    ...ranges.flatMap((range) => range.flatMap(le)),
  ]);
  const read = async (offset, length) =>
    patched(new Uint8Array(Math.max(0, Math.min(length, size - offset))), 0, head.subarray(offset, offset + length));
  return { size, read };
}

const LOOP = { start: 3200, end: 99_200 };
const looped = (loop = LOOP, options = {}) => adxOf({ ...sound(100_000), loop }, options);
/** The offsets of a version 4 mono header's loop fields. */
const [LOOP_COUNT, START_BYTE, END_BYTE] = [0x22, 0x2c, 0x34];
const square = (length, period) =>
  Int16Array.from({ length }, (_sample, at) => (at % period < period / 2 ? 32767 : -32768));

/** An ADX or an AHX with its audio moved. */
function withAudioAt(file, offset) {
  const start = (wordAt(file, 0) & 0xffff) + 4;
  const header = patched(new Uint8Array(offset), 0, file.subarray(0, Math.min(start, offset) - 6));
  return join(patched(patched(header, 2, be(offset - 4, 2)), offset - 6, Buffer.from('(c)CRI')), file.subarray(start));
}

const ahx = () => encoded(sound(1152 * 4 - 480), { format: 'ahx' });
const aix = (loop = null) => encodeAix({ ...sound(40_000, 2), loop }, { effort: 'fast' });

const packsOf = (movie) =>
  Array.from({ length: movie.length / 2048 }, (_pack, at) => movie.subarray(at * 2048, (at + 1) * 2048));
const isOf = (id) => (pack) => pack[15] === id;
const movie = async (shape = {}, options = {}) =>
  movieOf([await adxOf(sound(120_000))], { groups: Array(28).fill(OPEN_GROUP), ...shape }, options);
async function withAudioLast(shape) {
  const packs = packsOf(await movie(shape));
  const [end] = packs.splice(-1);
  return join(...packs.filter((pack) => !isOf(0xc0)(pack)), ...packs.filter(isOf(0xc0)), end);
}
async function withTrackPatched(offset, bytes) {
  const file = await movie();
  return patched(file, find(file, '\x80\x00\x01\x1c') + offset, bytes);
}

const BREAKS = [
  ['AFS 1', 'error', 'a gap after an entry', async () => patched(await archive(), 12, le(100))],
  [
    'AFS 1',
    'error',
    'entries out of order',
    async () => patched(patched(await archive(), 16, le(0x2800)), 24, le(0x1800)),
  ],
  ['AFS 2', 'error', 'offset 0 in slot 0', async () => patched(await archive(), 8, [...le(0), ...le(0)])],
  ['AFS 2', 'warning', 'data from 128 MiB on', () => sparseArchive([[1 << 27, 2048]], (1 << 27) + 2048)],
  ['AFS 3', 'error', 'an empty slot that takes room', async () => patched(await archive(), 16, [...le(0), ...le(0)])],
  ['AFS 4', 'warning', 'an entry of 65,536 sectors', () => sparseArchive([[2048, 1 << 27]], (1 << 27) + 2048)],
  ['AFS 5', 'error', '65,536 slots', () => sparseArchive([[0x81000, 2048], ...Array(65_535).fill([0, 0])], 0x81800)],
  ['AFS 6', 'warning', 'a last sector that is not whole', () => sparseArchive([[2048, 100]], 2148)],

  ['ADX 1', 'warning', 'encoding 4', () => adxOf(sound(), { encoding: 4 })],
  [
    'ADX 2',
    'error',
    'blocks of 34 bytes',
    async () => patched(patched(await adxOf({ ...sound(), samples: new Int16Array(900) }), 5, [34]), 12, be(128)),
  ],
  ['ADX 2', 'warning', 'four channels', () => adxOf(sound(900, 4))],
  ['ADX 2', 'warning', '96 kHz', () => adxOf(sound(900, 1, 1, 96_000))],
  ['ADX 3', 'error', 'a header of 6,144 bytes', async () => withAudioAt(await adxOf(), 6144)],
  ['ADX 4', 'error', 'version 4 in 28 bytes', async () => withAudioAt(await adxOf(), 28)],
  [
    'ADX 6',
    'warning',
    'version 3 that leans on clamping',
    async () => patched(await adxOf({ ...sound(), samples: square(9000, 50) }), 0x12, [3, 0, ...Array(14).fill(0)]),
  ],
  ['ADX 7', 'error', 'a cut-off of 40,000', async () => patched(await adxOf(), 0x10, be(40_000, 2))],
  ['ADX 8', 'error', 'a loop whose count is 0', async () => patched(await looped(), LOOP_COUNT, [0, 0])],
  [
    'ADX 9',
    'warning',
    'a loop off its sector',
    async () => {
      const file = await looped({ start: 0, end: 99_200 });
      return patched(file, START_BYTE - 4, [...be(32), ...be(wordAt(file, START_BYTE) + 18)]);
    },
  ],
  [
    'ADX 10',
    'error',
    'an end byte inside a frame',
    async () => {
      const file = await looped();
      return patched(file, END_BYTE, be(wordAt(file, END_BYTE) - 5));
    },
  ],
  ['ADX 11', 'warning', 'a loop that ends in the first 25 sectors', () => looped({ start: 0, end: 9000 })],
  ['ADX 12', 'warning', 'a loop of 64 samples', () => looped({ start: 99_200, end: 99_264 })],
  [
    'ADX 13',
    'warning',
    'a version 3 seam with a step',
    () =>
      adxOf({ ...sound(), samples: square(100_000, 100_000).map((value) => value / 4), loop: LOOP }, { version: 3 }),
  ],
  [
    'ADX 14',
    'error',
    'a scale of 14 bits',
    async () => {
      const file = await adxOf();
      return patched(file, (await readAdxHeader(file)).audioOffset + 18 * 7, [0x30]);
    },
  ],
  [
    'ADX 14',
    'error',
    'a scale with its top bit set',
    async () => patched(await adxOf(), (await readAdxHeader(await adxOf())).audioOffset + 18 * 7, [0x90]),
  ],
  ['ADX 15', 'error', 'a count of 0', async () => patched(await adxOf(), 12, be(0))],
  ['ADX 15', 'error', 'a chain at an odd distance', async () => join(await adxOf(), Uint8Array.of(0), await adxOf())],
  ['ADX 16', 'error', 'a cipher in version 3', async () => patched(await adxOf(sound(), { key: 'abc' }), 0x12, [3])],

  ['AHX 2', 'error', 'a header of 600 bytes', async () => withAudioAt(await ahx(), 600)],
  ['AHX 3', 'warning', 'no room for the dropped samples', async () => patched(await ahx(), 12, be(1152 * 4))],
  [
    'AHX 4',
    'warning',
    'allocation 13 in band 1',
    async () => {
      const file = await ahx();
      const start = (wordAt(file, 0) & 0xffff) + 4;
      // After its header, a frame has 75 bits of allocations, and then for band 1 alone 2 + 18 + 36 * 12 more.
      const frame = patched(new Uint8Array(70), 0, [...file.subarray(start, start + 4), 0x0d]);
      return join(patched(file.subarray(0, start), 12, be(500)), frame, file.subarray(find(file, '\x80\x01\x00\x0c')));
    },
  ],

  ['AIX 1', 'error', 'no (c)CRI', async () => patched(await aix(), 0x17fa, [0])],
  [
    'AIX 2',
    'error',
    'a segment off its sector',
    async () => {
      const file = await aix();
      return patched(join(file.subarray(0, 0x1800), new Uint8Array(16), file.subarray(0x1800)), 0x20, be(0x1810));
    },
  ],
  [
    'AIX 3',
    'error',
    'a closing packet of over 8,192 bytes',
    async () => {
      const file = await aix();
      const end = Buffer.from(file).lastIndexOf('AIXE');
      const grown = patched(join(file, new Uint8Array(8192)), end + 4, be(wordAt(file, end + 4) + 8192));
      return patched(grown, 0x24, be(wordAt(file, 0x24) + 8192));
    },
  ],
  [
    'AIX 4',
    'error',
    'a closing packet of 8 bytes',
    async () => {
      const file = await aix();
      return patched(file, Buffer.from(file).lastIndexOf('AIXE') + 4, be(0));
    },
  ],
  [
    'AIX 6',
    'warning',
    'a first segment of 32 samples',
    async () => patched(await aix({ start: 20_000, end: 40_000 }), 0x28, be(32)),
  ],

  [
    'Sofdec 1',
    'error',
    'uneven first packs',
    async () => {
      const file = await movie();
      return join(file.subarray(0, 4096), Uint8Array.of(0, 0, 1, 0xbe, 0, 2, 255, 255), file.subarray(4096));
    },
  ],
  [
    'Sofdec 2',
    'error',
    'an MPEG-2 pack header',
    async () => {
      const file = await movie();
      const header = [0, 0, 1, 0xba, 0x44, 0, 4, 0, 4, 1, 1, 0x89, 0xc3, 0xf8];
      return join(
        file.subarray(0, 8192),
        patched(new Uint8Array(2048).fill(255), 0, [...header, 0, 0, 1, 0xbe, ...be(2028, 2)]),
        file.subarray(8192),
      );
    },
  ],
  [
    'Sofdec 3',
    'error',
    'a stream that no system header counts',
    async () => {
      const packs = packsOf(await movie());
      return join(...packs.flatMap((pack) => (isOf(0xc0)(pack) ? [pack, patched(pack, 15, [0xc1])] : [pack])));
    },
  ],
  [
    'Sofdec 4',
    'warning',
    'a wrong time stamp',
    async () => {
      const packs = packsOf(await movie());
      const at = packs.findLastIndex(isOf(0xc0));
      return join(...packs.with(at, patched(packs[at], 18, packs[packs.findIndex(isOf(0xc0))].subarray(18, 25))));
    },
  ],
  [
    'Sofdec 5',
    'error',
    'a film whose audio lags',
    () => withAudioLast({ isMpeg2: true, repeats: (reference) => reference % 2 === 0 }),
  ],
  ['Sofdec 6', 'error', 'all audio after the video', () => withAudioLast({})],
  [
    'Sofdec 7',
    'error',
    'audio that does not start at 0x120',
    async () => {
      const short = withAudioAt((await adxOf(sound(120_000))).subarray(0, 0x120), 0x48).subarray(0, 0x48);
      return withTrackPatched(0, short);
    },
  ],
  [
    'Sofdec 8',
    'error',
    'a track with a loop',
    async () => {
      const version3 = [3, 0, 0, 0, 0, 1, ...[1, 0, 0x120, 96_000, 0x120 + 54_000].flatMap((value) => be(value))];
      return withTrackPatched(0x12, version3);
    },
  ],
  [
    'Sofdec 9',
    'warning',
    'a change of picture size',
    async () => {
      const file = await movie();
      return patched(file, find(file, '\0\0\x01\xb8', 100_000) - 12, syntheticVideo({ groups: [], width: 640 }));
    },
  ],
  ['Sofdec 10', 'note', 'no end code', async () => (await movie()).subarray(0, -2048)],
  ['Sofdec 11', 'warning', 'a largest picture that is too small', async () => patched(await movie(), 0x10c4, le(10))],
  [
    'Sofdec 12',
    'warning',
    'a wrong codec number',
    async () => {
      const file = await movie({}, { version: 2 });
      return patched(file, find(file, '\xc0\x21', 0x800) + 1, [0x22]);
    },
  ],
];

const faultsIn = async (file, options?) => (await verify(file, options)).filter(({ severity }) => severity !== 'note');

test.each([archive, adxOf, looped, ahx, aix, movie])(
  'the file that is spoiled obeys every rule to begin with (%#)',
  async (make) => {
    expect(await faultsIn(await make())).toEqual([]);
  },
);

test.each(BREAKS)('%s: verify gives its %s for %s', async (rule, severity, _what, make) => {
  const found = (await verify(await make())).filter(
    (finding) => finding.rule === rule && finding.severity === severity,
  );
  // The rule, what the player would do, and how to mend it.
  expect(found.at(0)?.message).toMatch(new RegExp(`^.+, so .+ \\(rule ${rule}\\)\\. [A-Z].+\\.$`));
});

describe('verify', () => {
  test('goes through nested containers', async () => {
    const bad = patched(await adxOf(), 12, be(0));
    const file = await afsOf({ 'a.bin': new Uint8Array(9), 'in.afs': afsOf({ 'bad.adx': bad }) });
    expect(await faultsIn(file)).toContainEqual(expect.objectContaining({ rule: 'ADX 15', indexes: [1, 0] }));
  });

  test("AIX 5: a replacement must have the original's segments", async () => {
    expect(await faultsIn(await aix(), { like: await aix({ start: 20_000, end: 40_000 }) })).toContainEqual(
      expect.objectContaining({ kind: 'difference', message: expect.stringMatching(/segment/) }),
    );
  });

  test('reports a lost loop', async () => {
    expect(await faultsIn(await looped(null), { like: await looped() })).toMatchObject([
      { kind: 'difference', message: expect.stringMatching(/loop/) },
    ]);
  });

  test("tests the key against the original's, given or not", async () => {
    const plain = await adxOf(sound(100_000));
    const [original, same, other] = await Promise.all(
      [
        [await adxOf(sound(100_000, 1, 2)), 'game'],
        [plain, 'game'],
        [plain, 'guess'],
      ].map(([file, key]) => collectBytes((sink) => encrypt(toSource(file), sink, { key }))),
    );
    for (const key of ['game', undefined]) {
      expect(await faultsIn(same, { like: original, key })).toEqual([]);
      expect(await faultsIn(other, { like: original, key })).toMatchObject([
        { severity: 'error', message: expect.stringMatching(/key/) },
      ]);
    }
    expect(await faultsIn(other, { like: original, key: 'guess' })).toMatchObject([{ kind: 'difference' }]);
  });

  test('takes a break that the original has too for one that its game accepts', async () => {
    const [one, other] = await Promise.all([1, 2].map((seed) => adxOf(sound(900, 4, seed))));
    expect(await verify(one, { like: other })).toMatchObject([{ severity: 'note', rule: 'ADX 2' }]);
  });
});
