import { chmodSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { encodeAdx } from '@crikit/adx-encoder';
import { createAfs } from '@crikit/afs';
import {
  describeWithPrograms,
  expectSameBytes,
  rawSectors,
  readAfsAsPlayer,
  runProgram,
  syntheticCvm,
  syntheticIso,
} from '@crikit/testing';
import { folderWith, sound, wavOf } from './folder.js';

const voice = () => encodeAdx(sound(20_000, 1), { effort: 'fast' });
const archive = async () =>
  createAfs([
    {
      name: 'inner.afs',
      data: await createAfs([
        { name: 'a.adx', data: await voice() },
        { name: 'b.adx', data: await voice() },
      ]),
    },
  ]);
const lengthsIn = ({ json }, file) =>
  json(`list ${file} --recursive --json`).flatMap(({ sampleCount }) => sampleCount ?? []);

describeWithPrograms(['genisoimage', 'xorriso', 'isoinfo', '7z'], 'an image', () => {
  describe.each([
    ['genisoimage', '-quiet -J -o game.iso in'],
    ['genisoimage', '-quiet -J -R -udf -o game.iso in'],
    ['xorriso', '-as mkisofs -quiet -J -o game.iso in'],
  ])('by %s %s', (maker, flags) => {
    test.each([5000, 900_000])(
      'lists as in isoinfo, and takes a sound of %d samples in a nested AFS',
      async (length) => {
        const many = Object.fromEntries(
          Array.from({ length: 70 }, (_file, at) => [`in/Many files/Number ${at}.txt`, String(at)]),
        );
        const folder = folderWith({
          'in/Sound/Voice.afs': await archive(),
          'in/Sound/ZZ/a b.c.txt': 'text',
          'in/README': 'x',
          ...many,
          'mod/Sound/Voice/inner/a.wav': await wavOf(length, 1, 5),
        });
        const run = (program, line) =>
          runProgram(program, line.split(' '), { cwd: folder.cwd, env: { ...process.env, LC_ALL: 'C.UTF-8' } });
        const listed = (file) => {
          let directory = '';
          return Object.fromEntries(
            run('isoinfo', `-J -l -i ${file}`)
              .toString()
              .split('\n')
              .flatMap((line) => {
                directory = /^Directory listing of \/(.*)/.exec(line)?.[1] ?? directory;
                const [, size, sector, name] =
                  /^-\S+(?: +\d+){3} +(\d+) .*\[ *(\d+) \d+\] +(.*?)(?:;1)? ?$/.exec(line) ?? [];
                return name ? [[directory + name, [Number(size), Number(sector)]]] : [];
              }),
          );
        };
        run(maker, flags);
        const before = listed('game.iso');
        expect(
          Object.fromEntries(
            folder.json('list game.iso --json').map(({ name, size, details }) => [name, [size, details.sector]]),
          ),
        ).toEqual(before);

        folder.succeed('apply game.iso mod -o new.iso');
        const { 'Sound/Voice.afs': own, ...others } = listed('new.iso');
        expect(before).toEqual({
          ...others,
          'Sound/Voice.afs': [expect.any(Number), length > 20_000 ? expect.any(Number) : own[1]],
        });
        const afs = folder.succeed('extract new.iso Sound/Voice.afs -o -').bytes;
        expectSameBytes(run('isoinfo', '-J -i new.iso -x /Sound/Voice.afs'), afs);
        expectSameBytes(run('isoinfo', '-i new.iso -x /SOUND/VOICE.AFS;1'), afs);
        expectSameBytes(run('7z', 'x -so new.iso Sound/Voice.afs'), afs);
        expect(Buffer.from(readAfsAsPlayer(readAfsAsPlayer(afs)[0])[0]).readUInt32BE(12)).toBe(length);
        expect(/Voice.afs has moved from sector/.test(folder.run('verify new.iso --like game.iso').stdout)).toBe(
          length > 20_000,
        );
      },
    );
  });
});

describe('a disc', () => {
  test('is decoded and changed through a CVM, whether it is copied or streamed', async () => {
    const image = syntheticIso({
      'DATA.CVM': syntheticCvm(syntheticIso({ 'S/VOICE.AFS': await archive() })),
      'Z.BIN': Buffer.from('z'),
    });
    const folder = folderWith({ 'game.iso': image });
    chmodSync(join(folder.cwd, 'game.iso'), 0o444);
    folder.succeed('decode game.iso -o mod');
    folder.write('mod/DATA/S/VOICE/inner/b.wav', await wavOf(60_000, 1, 5));
    folder.succeed('apply game.iso mod -o new.iso');
    expect(lengthsIn(folder, 'new.iso')).toEqual([20_000, 60_000]);
    expectSameBytes(folder.succeed('apply game.iso mod -o -').bytes, folder.read('new.iso'));
    expect(statSync(join(folder.cwd, 'new.iso')).mode & 0o200).toBe(0o200);
  });

  describe.each([
    ['game.cue', 'FILE "GAME.BIN" BINARY\nTRACK 01 MODE1/2352\nINDEX 01 00:00:00\n', 'game.bin', 0],
    ['game.gdi', '1\n3 45000 4 2352 track03.bin 0\n', 'track03.bin', 45_000],
  ])('by %s', (name, sheet, track, origin) => {
    const made = async () =>
      folderWith({
        [`g/${name}`]: sheet,
        [`g/${track}`]: rawSectors(syntheticIso({ 'A.ADX': await voice() }, { origin }), 1, origin),
        'new.wav': await wavOf(30_000, 1, 5),
      });
    const kind = name.slice(-3);

    test.each([`g/new.${kind}`, `out/new.${kind}`, `out/${name}`])(
      'is written to %s with its track, and the original stays',
      async (output) => {
        const folder = await made();
        folder.succeed(`replace g/${name} A.ADX new.wav -o ${output}`);
        expect([lengthsIn(folder, output), lengthsIn(folder, `g/${name}`)]).toEqual([[30_000], [20_000]]);
      },
    );

    test('in a folder is decoded once, and changed by either name', async () => {
      const folder = await made();
      folder.succeed('decode g -o mod');
      expect(folder.names('mod')).toEqual(['game', 'game/A.wav']);
      folder.write('mod/game/A.wav', folder.read('new.wav'));
      folder.succeed('apply g mod -o out');
      folder.succeed(`replace g ${track}/A.ADX new.wav -o bare/`);
      expectSameBytes(folder.read(`bare/${track}`), folder.read(`out/${track}`));
      expect(lengthsIn(folder, `out/${name}`)).toEqual([30_000]);
    });
  });

  test('keeps its names inside the output folder, and is not packed', () => {
    const { succeed, run, names } = folderWith({
      'game.iso': syntheticIso({ '../../x': Buffer.from('x'), 'A/..\\y': Buffer.from('y') }),
    });
    succeed('extract game.iso -o out');
    expect(names().filter((name) => !name.startsWith('out'))).toEqual(['game.iso']);
    expect(run('pack out -o new.iso').stderr).toMatch(/patched, and never packed/);
  });

  const large = (offset, text) => Buffer.alloc(0x20000).fill(Buffer.from(text, 'latin1'), offset, offset + text.length);
  test.each([
    [0, 'MComprHD', /CHD.*chdman/],
    [0, 'CISO', /CSO.*maxcso/],
    [0, 'RVZ\x01', /RVZ.*dolphin-tool/],
    [0x18, '\x5d\x1c\x9e\xa3', /Wii.*wit/],
    [0x10000, 'MICROSOFT*XBOX*MEDIA', /Xbox.*extract-xiso/],
    [0x1fff8, '\x06\0\0\x80\x99\x02', /CDI.*cdirip/],
    [0, 'PK\x03\x04', /ZIP.*unzip/],
    [0, '7z\xbc\xaf\x27\x1c', /7z.*7-Zip/],
  ])('that has at %d %j is named with its tool', (offset, text, message) => {
    expect(folderWith({ game: large(offset, text) }).run('decode game')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
  });
});
