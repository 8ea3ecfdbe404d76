import { readdirSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { createAfs, openAfs, packAfs } from '@crikit/afs';
import { checkAfs } from '@crikit/afs/internal';
import { collectBytes, SettingsReader, toSource } from '@crikit/core';
import {
  bytesOf,
  corpusBytes,
  corpusPath,
  describeWithCorpus,
  expectSameBytes,
  patched,
  readAfsAsPlayer,
  warningsOf,
} from '@crikit/testing';
import fc from 'fast-check';

const filled = (length, byte) => new Uint8Array(length).fill(byte);
const word = (value) => new Uint8Array(Uint32Array.of(value).buffer);
const archiveOf = (...sizes) => createAfs(sizes.map((size, at) => ({ name: `e${at}`, data: filled(size, at + 1) })));
const replace = async (file, index, content) =>
  collectBytes(async (sink) => (await openAfs(file)).replace(index, content, sink));
const rulesOf = async (file) => (await checkAfs(toSource(file))).map(({ rule, severity }) => `${rule} ${severity}`);

/** Packs an extracted archive after an edit. With `isOld`, its settings are those that the first release wrote. */
async function repack(file, edit, { isOld = false, ...options } = {}) {
  const archive = await openAfs(file);
  const layout = JSON.parse(JSON.stringify(await archive.layout()));
  if (isOld) delete layout.settings.backToBack;
  const entries = archive.entries.map(({ source, name }, at) => ({
    source,
    fileName: name ?? `${at}.bin`,
    settings: new SettingsReader(layout.entries[at], 'entry'),
  }));
  const plan = { settings: new SettingsReader(layout.settings, 'settings'), entries: edit(entries) };
  return [await collectBytes((sink) => packAfs(plan, sink, options)), plan.entries];
}

async function expectPlayable([file, entries]) {
  const found = readAfsAsPlayer(file);
  expect(found).toHaveLength(entries.length);
  for (const [at, { source }] of entries.entries())
    expectSameBytes(found[at], source ? await bytesOf(source) : new Uint8Array());
  expect(await rulesOf(file)).toEqual([]);
}

const resized = (slot, size) => (entries) =>
  entries.with(slot, { ...entries[slot], source: size === null ? null : toSource(filled(size, 0xee)) });

describe('an archive that obeys the sum rule', () => {
  const size = fc.option(fc.oneof(fc.constantFrom(0, 2047, 2048, 2049), fc.nat(9000)), { freq: 4 });
  const edit = fc.record({ kind: fc.constantFrom('resize', 'add', 'delete', 'swap'), at: fc.nat(), size });

  test('obeys it after any edits', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(size, { minLength: 1, maxLength: 6 }),
        fc.array(edit, { maxLength: 4 }),
        async (sizes, edits) => {
          let file = await createAfs(
            sizes.map((one, at) => (one === null ? null : { name: `e${at}`, data: filled(one, at + 1) })),
          );
          for (const { kind, at, size } of edits) {
            const packed = await repack(file, (entries) => {
              const slot = at % entries.length;
              if (kind === 'resize') return resized(slot, size)(entries);
              if (kind === 'swap') return entries.with(0, entries[slot]).with(slot, entries[0]);
              if (kind === 'delete') return entries.length > 1 ? entries.toSpliced(slot, 1) : entries;
              return entries.toSpliced(slot, 0, {
                source: toSource(filled(size ?? 1, 9)),
                fileName: 'new',
                settings: null,
              });
            });
            await expectPlayable(packed);
            [file] = packed;
            expect((await openAfs(file)).entries.map(({ name }) => name ?? '')).toEqual(
              packed[1].map(({ settings, fileName }) => settings?.string('name') ?? fileName),
            );
          }
        },
      ),
      { seed: 20, numRuns: 300 },
    );
  });

  test('closes up behind an entry that shrinks, and keeps the padding of the others', async () => {
    const file = patched(await archiveOf(2308, 634, 634), 0x1800 + 634, [0xcd, 0xcd]);
    const edited = await replace(file, 0, filled(600, 7));
    expect((await openAfs(edited)).entries.map(({ details }) => details.offset)).toEqual([0x800, 0x1000, 0x1800]);
    expect([edited.length, edited[0x1000 + 635], edited.subarray(0x800 + 600, 0x1000).some(Boolean)]).toEqual([
      0x2800,
      0xcd,
      false,
    ]);
  });

  test('is not taken to align to 4096 because its entries fill two sectors', async () => {
    const file = await repack(await archiveOf(1, 2368, 2368, 2368, 2368), resized(0, 0));
    await expectPlayable(await repack(file[0], resized(1, 5000)));
  });

  test.each([
    ['shrinks', resized(0, 1)],
    ['grows', resized(1, 9000)],
    ['is emptied', resized(0, 0)],
    ['is removed', resized(0, null)],
    [
      'loses its line, and is added at the end',
      ([first, second, third]) => [first, third, { ...second, settings: null }],
    ],
  ])("obeys it when packed from the first release's settings, in which an entry %s", async (_name, edit) => {
    await expectPlayable(await repack(await archiveOf(3000, 3000, 3000), edit, { isOld: true }));
  });

  test("with a hole in the first release's settings that nothing explains, keeps it and warns", async () => {
    const file = await archiveOf(3000, 3000, 3000);
    const [[packed], warnings] = await warningsOf((options) =>
      repack(file, (entries) => entries.toSpliced(1, 1), { ...options, isOld: true }),
    );
    expect([await rulesOf(packed), warnings]).toEqual([
      ['AFS 1 error'],
      [expect.stringContaining('"backToBack": true')],
    ]);
  });
});

test('an archive with a gap keeps its layout, until "backToBack" is set', async () => {
  const file = patched(await archiveOf(3000, 10, 10), 12, word(10));
  expectSameBytes((await repack(file, (entries) => entries))[0], file);
  const archive = await openAfs(await replace(file, 1, filled(5, 7)));
  expect(archive.entries.map(({ details }) => details.offset)).toEqual([0x800, 0x1800, 0x2000]);
  const layout = await archive.layout();
  const entries = archive.entries.map(({ source }, at) => ({
    source,
    fileName: 'a',
    settings: new SettingsReader(layout.entries[at], 'entry'),
  }));
  const settings = new SettingsReader({ ...layout.settings, backToBack: true }, 'settings');
  await expectPlayable([await collectBytes((sink) => packAfs({ settings, entries }, sink)), entries]);
});

describe('the counts that the player keeps in 16 bits', () => {
  const layOut = (sizes, options) => {
    const entries = sizes.map((size) => ({
      source: { size, read: async (_at, length) => new Uint8Array(length) },
      fileName: 'a',
      settings: null,
    }));
    return packAfs({ settings: null, entries }, { write: async () => {} }, options);
  };

  test('an entry of over 65,535 sectors gets a warning', async () => {
    expect((await warningsOf((options) => layOut([65535 * 2048], options)))[1]).toEqual([]);
    expect((await warningsOf((options) => layOut([65535 * 2048 + 1], options)))[1]).toEqual([
      expect.stringContaining('65,535 sectors'),
    ]);
  });

  test('more than 65,535 slots are refused', async () => {
    await layOut(Array(65535).fill(0));
    await expect(layOut(Array(65536).fill(0))).rejects.toThrow('65536 slots');
  });
});

test('the pointer of a name table that was cut off is not packed again', async () => {
  const cut = (await archiveOf(1750, 1750)).subarray(0, 5000);
  const [file] = await repack(cut, resized(1, null));
  expect([(await warningsOf((options) => openAfs(file, options)))[1], await rulesOf(file)]).toEqual([[], []]);
  expect([...file.subarray(24, 32)]).toEqual(Array(8).fill(0));
});

describe('names', () => {
  const nameBytesOf = (file) => [...file.subarray(0x1000, 0x1002)];

  test.each([
    ['髙', [0xfb, 0xfc]],
    ['ⅰ', [0xfa, 0x40]],
    ['Ⅰ', [0x87, 0x54]],
    ['∵', [0x81, 0xe6]],
    ['〜', [0x81, 0x60]],
  ])('%s is written as CP932 writes it', async (name, bytes) => {
    expect(nameBytesOf(await createAfs([{ name, data: filled(1, 1) }]))).toEqual(bytes);
  });

  test("the other code of such a character is kept, also by the first release's settings, which left it unsaid", async () => {
    const file = patched(await createAfs([{ name: '髙', data: filled(1, 1) }]), 0x1000, [0xee, 0xe0]);
    const unsaid = ([entry]) => [
      { ...entry, settings: new SettingsReader({ ...entry.settings.values, nameBytes: null }, 'entry') },
    ];
    for (const edit of [(entries) => entries, unsaid]) expectSameBytes((await repack(file, edit))[0], file);
  });
});

describeWithCorpus('real archives', () => {
  test('after any entry shrinks, grows, is emptied or is removed, adding up sizes finds every entry', async () => {
    // The one other archive there was made by hand for another tool's tests, and obeys no such rule.
    const names = readdirSync(corpusPath('afs')).filter((name) => !name.startsWith('arcunp'));
    expect(names.length).toBeGreaterThanOrEqual(5);
    for (const name of names) {
      const file = corpusBytes(`afs/${name}`);
      const count = readAfsAsPlayer(file).length;
      for (const slot of [0, 1, count - 1])
        for (const size of [1, 100_000, 0, null])
          for (const isOld of [false, true]) await expectPlayable(await repack(file, resized(slot, size), { isOld }));
    }
  });
});
