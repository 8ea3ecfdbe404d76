import { readdirSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import {
  bytesOf,
  corpusBytes,
  corpusPath,
  describeWithCorpus,
  expectSameBytes,
  masked,
  patched,
  tableRows,
  utfTable,
} from '@crikit/testing';
import { createUtf, editUtf, isUtf, readUtf, writeUtf } from '@crikit/utf';
import fc from 'fast-check';

const blob = (length, byte = 7) => new Uint8Array(length).fill(byte);
const edited = async (bytes, changes) => bytesOf(editUtf(await readUtf(bytes), new Map(changes)));

test('rows that have cells and no width are refused, however many are claimed', async () => {
  const table = patched(utfTable('Header', [{ Name: 'a', Data: blob(4) }]), 0x1a, [0, 0, 0, 2, 0, 1]);
  await expect(readUtf(table)).rejects.toThrow('131073 rows of cells, but gives them no width');
});

describe('a new table', () => {
  const extremes = {
    ...{ u8: 255, s8: -128, u16: 65535, s16: -32768, u32: 2 ** 32 - 1, s32: -(2 ** 31) },
    ...{ u64: 2n ** 64n - 1n, s64: -(2n ** 63n), f32: 0.5, f64: 0.1, text: '音 ｱ' },
  };
  const columns = Object.fromEntries([...Object.keys(extremes), 'data', 'guid'].map((type) => [type, type]));

  test.each([
    ['utf-8', false],
    ['shift-jis', true],
  ])('gives back a cell of every type, in %s', async (encoding, isMasked) => {
    const rows = [{ ...extremes, data: blob(3), guid: blob(16, 9) }, {}];
    const table = await readUtf(await createUtf({ name: 'All', columns, rows, encoding, isMasked }));
    expect(table).toMatchObject({ name: 'All', rowCount: 2, encoding, isMasked });
    const row = table.row(0);
    expect(Object.fromEntries(Object.keys(extremes).map((name) => [name, row.value(name)]))).toEqual(extremes);
    expect([await bytesOf(row.value('data')), await bytesOf(row.value('guid'))]).toEqual([blob(3), blob(16, 9)]);
    expect([table.row(1).value('u64'), table.row(1).data('data'), row.value('absent')]).toEqual([
      0n,
      undefined,
      undefined,
    ]);
  });

  test('stores Shift-JIS as such, and refuses what that lacks', async () => {
    const make = (text) => createUtf({ name: 'T', columns: { a: 'text' }, rows: [{ a: text }], encoding: 'shift-jis' });
    expect(Buffer.from(await bytesOf(await make('音'))).includes(Buffer.of(0x89, 0xb9, 0))).toBe(true);
    await expect(make('é')).rejects.toThrow(/does not have the "é"/);
  });
});

test.each([
  [{ count: 65536 }, /count in the T table is of type u16, and cannot hold 65536/],
  [{ count: -1 }, /cannot hold -1/],
  [{ count: 1.5 }, /cannot hold 1.5/],
  [{ count: 'a' }, /cannot hold text/],
  [{ name: blob(1) }, /cannot hold bytes/],
  [{ name: 'a\0b' }, /zero character/],
  [{ other: 1 }, /has no column other/],
])('refuses the cells %p', async (values, message) => {
  await expect(edited(utfTable('T', [{ count: 1, name: 'a' }]), [[0, values]])).rejects.toThrow(message);
});

test('any edit changes the cells that it names, and no other', async () => {
  const cell = {
    count: fc.nat(65535),
    name: fc.string({ unit: 'grapheme-ascii' }).filter((text) => !text.includes('\0')),
    body: fc.uint8Array({ maxLength: 70 }),
  };
  const rows = fc.array(fc.record(cell, { noNullPrototype: true }), { minLength: 1, maxLength: 5 });
  const plan = fc.array(fc.record({ like: fc.nat(), values: fc.record(cell, { requiredKeys: [] }) }), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(rows, plan, fc.boolean(), async (before, steps, isMasked) => {
      const bytes = isMasked ? masked(utfTable('T', before)) : utfTable('T', before);
      const table = await readUtf(bytes);
      expectSameBytes(await bytesOf(writeUtf(table)), bytes);
      const wanted = steps.map(({ like, values }) => ({ like: like % before.length, values }));
      const after = await bytesOf(writeUtf(table, wanted));
      expect(after[0]).toBe(bytes[0]);
      expect(tableRows(after)).toEqual(wanted.map(({ like, values }) => ({ ...before[like], ...values })));
    }),
  );
});

test('a cell that shares its data with another is changed alone', async () => {
  const table = await readUtf(utfTable('T', [{ body: blob(8) }]));
  const twins = await bytesOf(writeUtf(table, [{ like: 0 }, { like: 0 }]));
  expect(tableRows(await edited(twins, [[0, { body: blob(2, 1) }]]))).toEqual([
    { body: blob(2, 1) },
    { body: blob(8) },
  ]);
});

test('a table without rows has rows of no width, which vgmstream insists on', async () => {
  const bytes = await bytesOf(writeUtf(await readUtf(utfTable('T', [{ count: 1 }])), []));
  expect([Buffer.from(bytes).readUInt16BE(0x1a), (await readUtf(bytes)).columns]).toEqual([
    0,
    [{ name: 'count', type: 'u16', storage: 'none' }],
  ]);
});

test('a row width that is stated too small is kept, and the columns are trusted', async () => {
  const bytes = patched(utfTable('T', [{ a: 1, b: 2, c: blob(4) }]), 0x1a, [0, 2]);
  expectSameBytes(await edited(bytes, []), bytes);
  expect(tableRows(await edited(bytes, [[0, { c: blob(9) }]]))).toEqual([{ a: 1, b: 2, c: blob(9) }]);
});

test('a table that is cut short is not written', async () => {
  const table = await readUtf(utfTable('T', [{ body: blob(8) }]).slice(0, -1));
  expect(() => writeUtf(table)).toThrow(/lacks its last 1 bytes/);
});

describeWithCorpus('real tables', () => {
  test('are all written byte for byte, nested ones too', async () => {
    let count = 0;
    async function check(bytes) {
      const table = await readUtf(bytes);
      expectSameBytes(await bytesOf(writeUtf(table)), bytes);
      count++;
      for (const row of table.rows())
        for (const { name } of table.columns) {
          const data = row.data(name) && (await bytesOf(row.data(name).source));
          if (data && isUtf(data)) await check(data);
        }
    }
    for (const folder of ['acb', '../corpus-adx2/acb', '../corpus-adx2/csb', '../corpus-adx2/aax'])
      for (const name of readdirSync(corpusPath(folder)).filter((file) => !file.endsWith('.awb')))
        await check(corpusBytes(`${folder}/${name}`));
    expect(count).toBeGreaterThan(200);
  });

  test('keep a constant until a row differs from it, and keep their cells aligned', async () => {
    const root = await readUtf(corpusBytes('acb/macaron.acb'));
    const waveforms = await root.row(0).table('WaveformTable');
    const withChannels = (NumChannels) => editUtf(waveforms, new Map([[1, { NumChannels }]]));
    expect((await readUtf(withChannels(2))).column('NumChannels').storage).toBe('constant');
    expect(tableRows(await bytesOf(withChannels(1))).map(({ NumChannels }) => NumChannels)).toEqual([2, 1, 2, 2, 2, 2]);
    const after = await readUtf(editUtf(root, new Map([[0, { WaveformTable: blob(1001) }]])));
    expect([after.row(0).data('AwbFile').offset % 32, after.row(0).data('AwbFile').source.size]).toEqual([0, 233984]);
  });
});
