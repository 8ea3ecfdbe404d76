import { describe, expect, test } from '@jest/globals';
import {
  alignUp,
  collectBytes,
  concatSources,
  copySource,
  CrikitError,
  decodeName,
  printable,
  ScatteredSource,
  SettingsReader,
  sliceSource,
  toSource,
  withReadAhead,
} from '@crikit/core';
import { assemble } from '@crikit/core/internal';
import fc from 'fast-check';

const file = Uint8Array.from({ length: 200_000 }, (_, at) => (at * 7 + (at >> 8)) & 0xff);
const same = (a, b) => expect(Buffer.from(a).equals(Buffer.from(b))).toBe(true);

describe('byte sources', () => {
  const kinds = {
    bytes: () => toSource(file),
    buffer: () => toSource(file.slice().buffer),
    blob: () => toSource(new Blob([file])),
    slice: () => sliceSource(toSource(Uint8Array.of(1, 2, ...file.subarray(0, 50_000))), 2, 1e9),
    joined: () =>
      concatSources([0, 70_000, 70_000, 70_001].map((start, at, all) => toSource(file.subarray(start, all[at + 1])))),
    readAhead: () => withReadAhead(toSource(file), 1000),
  };

  test.each(Object.keys(kinds))('%s reads any window, and fewer bytes at its end', async (kind) => {
    const source = kinds[kind]();
    const whole = file.subarray(0, source.size);
    await fc.assert(
      fc.asyncProperty(fc.nat(210_000), fc.nat(3000), async (offset, length) =>
        same(await source.read(offset, length), whole.subarray(offset, offset + length)),
      ),
      { seed: 1 },
    );
  });

  test('a scattered source reads as its fragments joined', async () => {
    const fragments = fc.array(fc.tuple(fc.nat(20_000), fc.nat(9000)), { maxLength: 7 });
    await fc.assert(
      fc.asyncProperty(fragments, fc.nat(30_000), fc.nat(60_000), async (pieces, offset, length) => {
        const source = new ScatteredSource(toSource(file));
        let position = 0;
        const parts = pieces.map(([gap, size]) => {
          const part = file.subarray((position += gap), (position += size));
          source.append(position - size, part.length);
          return part;
        });
        same(await source.read(offset, length), Buffer.concat(parts).subarray(offset, offset + length));
      }),
      { seed: 2 },
    );
  });
});

test('pieces win over filler, and the rest is zero', async () => {
  const piece = (offset, ...bytes) => ({ offset, source: toSource(Uint8Array.from(bytes)) });
  const source = assemble(9, [piece(2, 1, 2), piece(3, 3, 4)], [piece(1, 9, 9, 9, 9, 9, 9)]);
  expect([...(await collectBytes((sink) => copySource(source, sink)))]).toEqual([0, 9, 1, 2, 4, 9, 9, 0, 0]);
  expect([...(await source.read(3, 5, new Uint8Array(5).fill(7)))]).toEqual([2, 4, 9, 9, 0]);
  expect(alignUp(2049, 2048)).toBe(4096);
});

test('names are read as UTF-8, then Shift-JIS, then Latin-1', () => {
  expect(decodeName(Uint8Array.of(0x93, 0xaf, 0x82, 0xb6, 0, 0x41))).toBe('同じ');
  expect(decodeName(new TextEncoder().encode('同じ'))).toBe('同じ');
  expect(decodeName(Uint8Array.of(0x63, 0x61, 0x66, 0xe9))).toBe('café');
});

test('control characters become escapes', () => {
  expect(printable('a\x1b[2J\x9b\n\u202eb 音')).toBe('a\\x1b[2J\\x9b\\x0a\\u202eb 音');
});

test('an error carries its format, offset and next step', () => {
  const error = new CrikitError('key', 'wrong key', { format: 'adx', offset: 40, hint: 'Try another.' });
  expect(error).toMatchObject({ code: 'key', offset: 40, message: 'ADX: wrong key (at offset 0x28). Try another.' });
});

test('a setting of the wrong type is named with its value', () => {
  const settings = new SettingsReader({ size: '12', gone: null }, 'entries[3]');
  expect(() => settings.integer('size')).toThrow(
    '"size" in entries[3] must be a whole number from 0 to 4294967295, but is "12"',
  );
  expect(settings.integer('gone')).toBeUndefined();
});
