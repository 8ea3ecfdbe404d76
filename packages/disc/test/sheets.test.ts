import { describe, expect, test } from '@jest/globals';
import { openSheet } from '@crikit/disc';
import { isCueSheet, isGdiSheet } from '@crikit/disc/internal';
import { bytesOf, expectSameBytes, rawSectors, syntheticIso } from '@crikit/testing';
import { contentsOf, edited, FILES, filled } from './discs.js';

const open = (sheet, files, options = {}) =>
  openSheet(Buffer.from(sheet), {
    ...options,
    findSibling: async (name) =>
      Object.entries(files).find(([own]) => own.toLowerCase() === name.toLowerCase())?.[1] ?? null,
  });

const SONG = filled(5 * 2352, 'song');
const data = rawSectors(syntheticIso(FILES), 2);
const CUE =
  'FILE "My Game.bin" BINARY\n  TRACK 01 MODE2/2352\n    INDEX 01 00:00:00\nFILE "song.bin" BINARY\n  TRACK 02 AUDIO\n    INDEX 00 00:00:00\n    INDEX 01 00:00:02\n';
const TRACKS = { 'My Game.bin': data, 'song.bin': SONG };

const high = rawSectors(syntheticIso(FILES, { origin: 45_000, gap: 9 }), 1, 45_000);
const GDI =
  '5\n1 0 4 2352 track01.bin 0\n2 450 0 2352 track02.raw 0\n3 45000 4 2352 "track 03.bin" 0\n4 45024 0 2352 track04.raw 0\n5 45029 4 2352 track05.bin 0\n';
const GD_TRACKS = {
  'track01.bin': rawSectors(syntheticIso({ 'README.TXT': filled(9, 'r') }), 1),
  'track02.raw': SONG,
  'track 03.bin': high.subarray(0, 24 * 2352),
  'track04.raw': SONG,
  'track05.bin': high.subarray(29 * 2352),
};

describe.each([
  ['a cue sheet', CUE, TRACKS, isCueSheet],
  ['a GDI', GDI, GD_TRACKS, isGdiSheet],
])('%s reads the same', (_kind, sheet, files, matches) => {
  test.each([
    ['as it is', sheet],
    ['with CRLF and a byte-order mark', `\ufeff${sheet.replaceAll('\n', '\r\n')}\r\n`],
    ['in UTF-16', Buffer.from(`\ufeff${sheet}`, 'utf16le')],
    ['in lower case', sheet.toLowerCase()],
    ['in upper case, with no last line end', sheet.toUpperCase().trimEnd()],
    ['without quotes', sheet.replaceAll('"', '')],
    ['with tabs and more spaces', sheet.replace(/ (?=[\d"BM])(?!03\.)/g, ' \t ')],
    ["with its maker's folders, which lead nowhere", sheet.replace(/"(?=\w)/g, '"C:\\Rips\\../../')],
  ])('%s', async (_how, text) => {
    expect(matches(Buffer.from(text))).toBe(true);
    expect(await contentsOf(await open(text, files))).toEqual(FILES);
  });
});

describe('a cue sheet', () => {
  test('has its data track changed in its stead, and tells that the audio starts later', async () => {
    const { image, beside, warnings } = await edited(await open(CUE, TRACKS), { 'SOUND/C.BIN': filled(5000, 'x') });
    expect([Buffer.from(image).toString(), Object.keys(beside), warnings]).toEqual([
      CUE,
      ['My Game.bin'],
      [expect.stringMatching(/audio tracks start 2 sectors later/)],
    ]);
    expect(await contentsOf(await open(CUE, beside))).toEqual({ ...FILES, 'SOUND/C.BIN': filled(5000, 'x') });
  });

  test('of one file keeps the audio where it is', async () => {
    const sheet =
      'FILE a.bin BINARY\nTRACK 1 MODE2/2352\nINDEX 1 0:0:0\nTRACK 2 AUDIO\nPREGAP 00:02:00\nINDEX 01 00:00:26\n';
    const disc = await open(sheet, { 'a.bin': Buffer.concat([data, SONG]) });
    expectSameBytes((await edited(disc, { 'A.BIN': filled(9, 'x') })).beside['a.bin'].subarray(data.length), SONG);
    await expect(edited(disc, { 'A.BIN': filled(9000, 'x') })).rejects.toThrow(/audio tracks follow/);
  });

  test("follows its tracks' new names", async () => {
    const renamed = (await open(CUE, TRACKS)).withCompanionNames(new Map([['my game.BIN', 'new $&.bin']]));
    expect(Buffer.from(await bytesOf(renamed)).toString()).toBe(CUE.replace('My Game', () => 'new $&'));
  });

  test.each([
    [CUE.replace('MODE2/2352', 'MODE9'), /line 2 has a kind of track/],
    [CUE.replace('00:00:02', 'soon'), /line 7 has a time/],
    [CUE.replace('My Game', 'Other'), /Other.bin, the file of track 1, is missing/],
  ])('that is wrong says where', async (sheet, message) => {
    await expect(open(sheet, TRACKS)).rejects.toThrow(message);
  });
});

describe('a GDI', () => {
  test('puts a file that has grown into blank sectors of another track, and never into the audio between', async () => {
    const disc = await open(GDI, GD_TRACKS);
    for (const [size, changed] of [
      [8000, 0],
      [9000, 5 * 2352],
    ]) {
      const { beside } = await edited(disc, { 'A.BIN': filled(size, 'x') });
      expect(Object.keys(beside).sort()).toEqual(['track 03.bin', 'track05.bin']);
      expect(beside['track05.bin'].length - GD_TRACKS['track05.bin'].length).toBe(changed);
      expect(await contentsOf(await open(GDI, { ...GD_TRACKS, ...beside }))).toEqual({
        ...FILES,
        'A.BIN': filled(size, 'x'),
      });
    }
  });

  test('names a missing track, and the files that are lost with it', async () => {
    const warnings = [];
    const disc = await open(
      GDI,
      { ...GD_TRACKS, 'track05.bin': undefined },
      { onWarning: ({ reason }) => warnings.push(reason) },
    );
    expect([warnings, disc.entries.filter(({ damage }) => damage).length]).toEqual([
      ['track05.bin, the file of track 5, is missing'],
      3,
    ]);
  });
});
