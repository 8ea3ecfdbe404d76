import { describe, expect, test } from '@jest/globals';
import { collectBytes, SettingsReader, toSource } from '@crikit/core';
import { openCpk, packCpk, packCrilayla } from '@crikit/cpk';
import {
  bytesOf,
  corpusBytes,
  describeWithCorpus,
  expectSameBytes,
  patched,
  readCpkAsPlayer,
  syntheticCpk,
  tableRows,
  warningsOf,
} from '@crikit/testing';
import fc from 'fast-check';
import { readIndex } from '../src/cpk-index.js';
import { regroup } from '../src/groups.js';

const filled = (length, byte = 1) => Uint8Array.from({ length }, (_byte, at) => byte + (at % 5));
const compressed = async (data) => ({ data: await bytesOf(await packCrilayla(data)), size: data.length });
const contentsOf = (bytes) => readCpkAsPlayer(bytes).files.map(({ data }) => Buffer.from(data).toString('hex'));
const hexOf = (...files) => files.map((data) => Buffer.from(data).toString('hex'));
const edited = async (bytes, changes, options) =>
  bytesOf(
    (await (await openCpk(bytes)).edit(new Map(changes.map(([index, data]) => [index, toSource(data)])), options))
      .source,
  );
const newFile = (fileName, data, settings) => ({
  source: toSource(data),
  fileName,
  settings: settings ? new SettingsReader(settings, '') : null,
});

/** Extracts an archive, lets `change` at the list, and packs that. */
async function repacked(bytes, change = (entries) => entries, options = {}) {
  const archive = await openCpk(bytes);
  const layout = JSON.parse(JSON.stringify(await archive.layout()));
  const entries = archive.entries.map(({ index, name, source, damage }) => ({
    ...{ source: damage ? null : source, fileName: name },
    settings: new SettingsReader(layout.entries[index], 'entry'),
  }));
  const plan = {
    settings: new SettingsReader(layout.settings, 'settings'),
    entries: change(entries),
    kept: archive.kept(),
    ...options.plan,
  };
  return collectBytes((sink) => packCpk(plan, sink, options));
}

test('an archive without names is not edited if its ids do not tell its files apart', async () => {
  const bytes = Buffer.from(syntheticCpk([{ data: filled(0x123) }, { data: filled(0x45) }]));
  const secondRow = bytes.indexOf(Buffer.from('00010000004500000045', 'hex'));
  const damaged = [patched(bytes, secondRow + 1, [0]), patched(bytes, bytes.indexOf('\0ID\0') + 1, [0x58])];
  for (const archive of damaged)
    await expect(edited(archive, [[0, filled(9)]])).rejects.toThrow('not every file has one of its own');
});

test('after any edit or packing, a plain reader finds every file', async () => {
  const size = fc.oneof(fc.constant(0), fc.nat(700), fc.constant(70_000));
  const shape = fc.record({
    alignment: fc.constantFrom(32, 512, 2048),
    isMasked: fc.boolean(),
    isListLast: fc.boolean(),
    hasChecksums: fc.boolean(),
    hasIdList: fc.boolean(),
  });
  const steps = fc.array(fc.tuple(size, fc.option(size, { freq: 2 }), fc.boolean()), { minLength: 1, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(shape, fc.boolean(), steps, async (form, hasNames, plan) => {
      const before = plan.map(([length], at) => filled(length, at));
      const files = await Promise.all(
        before.map(async (data, at) => ({
          path: hasNames ? `d${at % 2}/f${at}` : undefined,
          ...(plan[at][2] && data.length > 400 ? await compressed(data) : { data }),
        })),
      );
      const archive = syntheticCpk(files, form);
      const after = plan.map(([, length], at) => (length === null ? before[at] : filled(length, 50 + at)));
      const result = await edited(
        archive,
        [...after.entries()].filter(([at]) => plan[at][1] !== null),
      );
      expect(contentsOf(result)).toEqual(hexOf(...after));
      for (const [at, { stored }] of readCpkAsPlayer(result).files.entries()) {
        if (plan[at][1] === null) expectSameBytes(stored, files[at].data);
        else
          expect(stored.length < after[at].length).toBe(
            'size' in files[at] && (after[at].length > 400 || stored.length < after[at].length),
          );
      }

      expectSameBytes(await repacked(archive), archive);
      const grown = await repacked(archive, (entries) => [
        ...entries.map((entry, at) => ({ ...entry, source: at === 0 ? null : toSource(after[at]) })),
        newFile('new', filled(99)),
      ]);
      expect(contentsOf(grown)).toEqual(hexOf(...after.slice(1), filled(99)));
    }),
    { numRuns: 60 },
  );
});

test('files that were stored once part ways when one changes', async () => {
  const data = filled(100);
  const archive = syntheticCpk([
    { path: 'a', data },
    { path: 'b', data },
    { path: 'c', data: filled(9) },
  ]);
  const wanted = hexOf(filled(100, 9), data, filled(9));
  expect(contentsOf(await edited(archive, [[0, filled(100, 9)]]))).toEqual(wanted);
  expect(
    contentsOf(
      await repacked(archive, (entries) => entries.with(0, { ...entries[0], source: toSource(filled(100, 9)) })),
    ),
  ).toEqual(wanted);
  expectSameBytes(await repacked(archive), archive);
});

test('checksums of another kind are left, with a warning', async () => {
  const archive = syntheticCpk(
    [
      { path: 'a', data: filled(50) },
      { path: 'b', data: filled(60) },
    ],
    { hasChecksums: true },
  );
  const other = patched(archive, (await openCpk(archive)).entries[0].offset, [99]);
  const [, warnings] = await warningsOf((options) => edited(other, [[1, filled(7)]], options));
  expect(warnings).toEqual([expect.stringMatching(/checksum is of a kind that crikit does not know/)]);
});

test('without the kept bytes, compressed files are compressed anew', async () => {
  const archive = syntheticCpk([{ path: 'a', ...(await compressed(filled(900))) }]);
  const [result, warnings] = await warningsOf((options) =>
    repacked(archive, undefined, { ...options, plan: { kept: undefined } }),
  );
  expect([contentsOf(result), warnings]).toEqual([hexOf(filled(900)), [expect.stringMatching(/compressed anew/)]]);
});

test('a cut-off archive gives its whole files, and is not edited', async () => {
  const archive = syntheticCpk([
    { path: 'a', data: filled(32) },
    { path: 'b', data: filled(64) },
  ]).slice(0, -10);
  expect((await openCpk(archive)).entries.map(({ damage }) => damage?.reason)).toEqual([
    undefined,
    'b runs 10 bytes past the end of the archive',
  ]);
  await expect(edited(archive, [[0, filled(1)]])).rejects.toThrow(/b runs 10 bytes past/);
});

describe('a new archive', () => {
  const packed = (...entries) => collectBytes((sink) => packCpk({ settings: null, entries }, sink));
  const ofNames = async (...names) => readCpkAsPlayer(await packed(...names.map((name) => newFile(name, filled(9)))));

  test('lists its files in the order that the player searches', async () => {
    const { header, files } = await ofNames('b/Z', 'b/a', 'A10', 'a9');
    expect([header.Sorted, files.map(({ path }) => path)]).toEqual([1, ['A10', 'a9', 'b/a', 'b/Z']]);
  });

  test.each([[['a_b', 'aab']], [['音', 'a']]])(
    'does not claim to be sorted where the order of %p is in doubt',
    async (names) => {
      expect((await ofNames(...names)).header.Sorted).toBe(0);
    },
  );

  test('has any name, but none twice', async () => {
    for (const name of ['声/音.adx', 'é😀'])
      expect((await openCpk(await packed(newFile(name, filled(1))))).entries[0].name).toBe(name);
    await expect(ofNames('a', 'A')).rejects.toThrow(/have the same path/);
  });

  test('compresses a file on request, if that makes it smaller', async () => {
    const { files } = readCpkAsPlayer(
      await packed(newFile('a', filled(900), { compress: true }), newFile('b', filled(260), { compress: true })),
    );
    expect(files.map(({ stored, data }) => stored.length < data.length)).toEqual([true, false]);
  });
});

describeWithCorpus('real archives', () => {
  const real = (name) => corpusBytes(name === 'c5_default' ? 'cpk/c5_default.cpk' : `../corpus-adx2/cpk/${name}.cpk`);
  const NAMES = [
    'c5_default',
    'hca_mx_se_old_awb',
    'pycri_compressed',
    'sampledata_masked',
    'spiral_empty',
    'tutorial',
    'tutorial_id',
  ];

  test.each(NAMES)('%s takes a larger and a smaller file in each place, and one more', async (name) => {
    const before = contentsOf(real(name));
    for (const index of new Set([0, before.length >> 1, before.length - 1]))
      for (const data of [filled(70_000), filled(3)])
        expect(contentsOf(await edited(real(name), [[index, data]]))).toEqual(before.with(index, hexOf(data)[0]));
    expect(contentsOf(await repacked(real(name), (entries) => [...entries, newFile('zz', filled(5))]))).toEqual([
      ...before,
      ...hexOf(filled(5)),
    ]);
  });

  test.each(['hca_mx_se_old_awb', 'sampledata_masked'])(
    "%s is CRI's again once a file has grown and been put back",
    async (name) => {
      const { data } = readCpkAsPlayer(real(name)).files[1];
      expectSameBytes(
        await edited(await edited(real(name), [[1, filled(data.length + 5000)]]), [[1, data]]),
        real(name),
      );
    },
  );

  test.each(['c5_default', 'pycri_compressed', 'tutorial'])(
    "the group of %s is chained as CRI's tool did",
    async (name) => {
      const { sections, files } = await readIndex(toSource(real(name)));
      const order = files.toSorted((a, b) => a.offset - b.offset).map(({ index }) => index);
      const linksOf = async (table) => tableRows(tableRows(await bytesOf(table))[0].Fdata);
      expect(await linksOf(await regroup(sections.Gtoc.table, order))).toEqual(
        await linksOf(sections.Gtoc.table.source),
      );
    },
  );

  test('ours is no larger than any file that CRI compressed', async () => {
    const entries = (await Promise.all(NAMES.map((name) => openCpk(real(name))))).flatMap((archive) => archive.entries);
    const packed = entries.filter(({ details }) => details.compressedSize);
    expect(packed).toHaveLength(6);
    for (const { source, details } of packed)
      expect((await packCrilayla(source)).size).toBeLessThanOrEqual(details.compressedSize);
  });

  test('a file that the game encrypts is named, and keeps its bytes through an edit and through packing', async () => {
    const original = real('tutorial_encrypted');
    const [locked] = (await openCpk(original)).entries;
    expect([locked.source.size, locked.damage.reason]).toEqual([
      1140,
      expect.stringMatching(/FMPRO_Intro_e.txt is encrypted by the game/),
    ]);
    expectSameBytes(
      await bytesOf((await openCpk(await edited(original, [[2, filled(9000)]]))).entries[0].source),
      await bytesOf(locked.source),
    );
    expectSameBytes(await repacked(original), original);
  });
});
