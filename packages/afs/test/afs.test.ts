import { describe, expect, test } from '@jest/globals';
import { createAfs, openAfs, packAfs } from '@crikit/afs';
import { collectBytes, SettingsReader, toSource } from '@crikit/core';
import { CriAfs } from '@crikit/parsers/cri_afs';
import { KaitaiStream } from '@crikit/parsers/runtime';
import { bytesOf, expectSameBytes, patched, warningsOf } from '@crikit/testing';
import fc from 'fast-check';

const filled = (length, byte) => new Uint8Array(length).fill(byte);
const word = (value) => new Uint8Array(Uint32Array.of(value).buffer);
const contentsOf = async (file) =>
  Promise.all((await openAfs(file)).entries.map(async ({ source }) => source && [...(await bytesOf(source))]));
const replace = async (file, index, content) =>
  collectBytes(async (sink) => (await openAfs(file)).replace(index, content, sink));

async function repack(file, edit = (entries) => entries) {
  const archive = await openAfs(file);
  const layout = JSON.parse(JSON.stringify(await archive.layout()));
  const entries = archive.entries.map(({ source }, at) => ({
    source,
    fileName: 'file',
    settings: new SettingsReader(layout.entries[at], 'entry'),
  }));
  return collectBytes((sink) =>
    packAfs({ settings: new SettingsReader(layout.settings, 'settings'), entries: edit(entries) }, sink),
  );
}

/** An archive as some other tool might have written it, with junk wherever nothing else is. */
const quirkyArchives = fc
  .record({
    bodies: fc.array(fc.option(fc.uint8Array({ maxLength: 90 }), { freq: 5 }), { minLength: 1, maxLength: 6 }),
    alignment: fc.constantFrom(1, 2, 32, 2048),
    pointer: fc.constantFrom('none', 'afterIndex', 'beforeFirstEntry'),
    junk: fc.constantFrom(0, 0xcd, 0xff),
    isReversed: fc.boolean(),
    records: fc.uint8Array({ minLength: 288, maxLength: 288 }),
    statedSize: fc.nat(),
    tail: fc.nat(5),
  })
  .map(({ bodies, alignment, pointer, junk, isReversed, records, statedSize, tail }) => {
    const file = filled(20_000, junk);
    const align = (offset) => Math.ceil(offset / alignment) * alignment;
    const first = align(32 + 8 * bodies.length);
    let end = first;
    file.set([0x41, 0x46, 0x53, junk ? 0x20 : 0, ...word(bodies.length)]);
    for (const slot of isReversed ? [...bodies.keys()].reverse() : bodies.keys()) {
      const body = bodies[slot];
      file.set([...word(body ? end : 0), ...word(body?.length ?? 0)], 8 + 8 * slot);
      if (body) file.set(body, end);
      end = align(end + (body?.length ?? 0));
    }
    if (pointer !== 'none') {
      file.set([...word(end), ...word(statedSize)], pointer === 'afterIndex' ? 8 + 8 * bodies.length : first - 8);
      file.set(records.subarray(0, 48 * bodies.length), end);
      end += 48 * bodies.length;
    }
    return { file: file.slice(0, end + tail), bodies: bodies.map((body) => body && [...body]) };
  });

describe('archives with quirks', () => {
  test('read, and pack again byte for byte', async () => {
    await fc.assert(
      fc.asyncProperty(quirkyArchives, async ({ file, bodies }) => {
        expect(await contentsOf(file)).toEqual(bodies);
        expectSameBytes(await repack(file), file);
      }),
      { seed: 10, numRuns: 300 },
    );
  });

  test('keep every other entry, name and private field through edits, and in a layout of their own their offsets if the new entry fits', async () => {
    await fc.assert(
      fc.asyncProperty(
        quirkyArchives,
        fc.array(fc.tuple(fc.nat(), fc.nat(2500)), { maxLength: 3 }),
        async ({ file, bodies }, edits) => {
          for (const [choice, length] of edits) {
            const index = choice % bodies.length;
            const { entries: before, settings } = await (await openAfs(file)).layout();
            const fits = !settings.backToBack && length <= (bodies[index]?.length ?? -1);
            file = await replace(file, index, filled(length, 7));
            bodies = bodies.with(index, [...filled(length, 7)]);
            if (settings.backToBack) bodies[0] ??= [];
            const after = (await (await openAfs(file)).layout()).entries;
            const kept = (record) => ({ ...record, size: null, offset: fits ? record.offset : null });
            expect(after.map(kept)).toEqual(before.map(kept));
            expect(await contentsOf(file)).toEqual(bodies);
          }
        },
      ),
      { seed: 11, numRuns: 300 },
    );
  });

  test('take added and removed entries', async () => {
    await fc.assert(
      fc.asyncProperty(quirkyArchives, fc.nat(300), async ({ file, bodies }, count) => {
        const added = Array.from({ length: count }, (_, at) => ({
          source: toSource(filled(3, at)),
          fileName: `${at}`,
          settings: null,
        }));
        const packed = await repack(file, ([first, ...rest]) => [{ ...first, source: null }, ...rest, ...added]);
        const { settings } = await (await openAfs(file)).layout();
        expect(await contentsOf(packed)).toEqual([
          settings.backToBack && (bodies[0] || count > 0) ? [] : null,
          ...bodies.slice(1),
          ...added.map((_, at) => [...filled(3, at)]),
        ]);
      }),
      { seed: 12, numRuns: 40 },
    );
  });
});

test('a new archive, as the schema reads it', async () => {
  const file = await createAfs([{ name: '同じ.adx', data: filled(3000, 1) }, null, { name: 'b', data: filled(5, 2) }]);
  const { slots, nameTable } = new CriAfs(new KaitaiStream(file));
  expect(slots).toMatchObject([
    { ofsBody: 0x800, lenBody: 3000 },
    { ofsBody: 0, lenBody: 0 },
    { ofsBody: 0x1800, body: filled(5, 2) },
  ]);
  expect([...nameTable.records[0].name.subarray(0, 9)]).toEqual([0x93, 0xaf, 0x82, 0xb6, 0x2e, 0x61, 0x64, 0x78, 0]);
  expect(nameTable.records.map(({ sizeOrPrivate }) => sizeOrPrivate)).toEqual([3000, 0, 5]);
  expect(new CriAfs(new KaitaiStream(await replace(file, 2, filled(9, 2)))).nameTable.records[2].sizeOrPrivate).toBe(9);
});

test('two slots that share their bytes go on sharing them until one changes', async () => {
  const file = patched(await createAfs([{ data: filled(9, 1) }, { data: filled(9, 2) }]), 16, word(0x800));
  expectSameBytes(await repack(file), file);
  expect(await contentsOf(await replace(file, 0, filled(9, 3)))).toEqual([[...filled(9, 3)], [...filled(9, 1)]]);
});

test('a name that is too long is cut at a character, with a warning', async () => {
  const [file, warnings] = await warningsOf((options) =>
    createAfs([{ name: `a${'音'.repeat(20)}`, data: filled(1, 0) }], options),
  );
  expect([(await openAfs(file)).entries[0].name, warnings.length]).toEqual([`a${'音'.repeat(15)}`, 1]);
});

describe('bad input', () => {
  const two = () =>
    createAfs([
      { name: 'a', data: filled(9, 1) },
      { name: 'b', data: filled(9, 2) },
    ]);

  test('an entry that overruns is named, with by how much', async () => {
    const file = patched(await two(), 12, word(0x1800 + 100));
    const [first, second] = (await openAfs(file)).entries;
    expect([first.damage.reason, second.damage]).toEqual([
      'entry 0 (a) runs 100 bytes past the end of the archive',
      undefined,
    ]);
    await expect(replace(file, 1, filled(1, 0))).rejects.toThrow('entry 0 (a) runs');
    expect(await contentsOf(await replace(file, 0, filled(1, 5)))).toEqual([[5], [...filled(9, 2)]]);
  });

  test('a count that the file cannot hold is refused', async () => {
    await expect(openAfs(patched(await two(), 4, word(0xfffffff0)))).rejects.toThrow('num_slots is 4294967280');
  });

  test('an archive that would pass 4 GiB is refused before anything is written', async () => {
    const unreadable = { size: 2 ** 31, read: () => Promise.reject(new Error('read')) };
    const entries = [0, 1].map(() => ({ source: unreadable, fileName: 'a', settings: null }));
    await expect(
      packAfs({ settings: null, entries }, { write: () => Promise.reject(new Error('written')) }),
    ).rejects.toMatchObject({ code: 'limit' });
  });
});
