import { linkSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from '@jest/globals';
import { openGameCube, openIso, openSheet } from '@crikit/disc';
import { checkDisc, sealSector } from '@crikit/disc/internal';
import { describeWithPrograms, expectSameBytes, runProgram, syntheticGameCube, temporaryFolder } from '@crikit/testing';
import { edited, filled } from './discs.js';

function folderWith(files) {
  const cwd = temporaryFolder();
  const write = (name, bytes) => (
    mkdirSync(dirname(join(cwd, name)), { recursive: true }),
    writeFileSync(join(cwd, name), bytes)
  );
  for (const [name, bytes] of Object.entries(files)) write(name, bytes);
  const run = (line, ...more) => runProgram(line.split(' ')[0], [...line.split(' ').slice(1), ...more], { cwd });
  return { cwd, write, run, read: (name) => new Uint8Array(readFileSync(join(cwd, name))) };
}

describeWithPrograms(['genisoimage', 'isoinfo', '7z'], 'an image with ISO, Joliet and UDF trees', () => {
  const files = {
    'A long name one.dat': filled(5000, 'one'),
    'empty first': filled(0, 'x'),
    'empty second': filled(0, 'x'),
    'z/last.dat': filled(99, 'z'),
  };

  test.each([
    ['a file that shares its sectors', 'A long name two.dat', 70],
    ['an empty file', 'empty second', 3000],
    ['a file that goes past the end', 'A long name one.dat', 900_000],
    ['a file that is emptied', 'z/last.dat', 0],
  ])('has %s changed in every tree, and no other', async (_case, path, size) => {
    const { cwd, run, read, write } = folderWith(
      Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`in/${name}`, bytes])),
    );
    linkSync(join(cwd, 'in/A long name one.dat'), join(cwd, 'in/A long name two.dat'));
    run('genisoimage -quiet -J -udf -o a.iso in');
    const content = filled(size, 'new');
    write('b.iso', (await edited(await openIso(read('a.iso')), { [path]: content })).image);
    const expected = { ...files, 'A long name two.dat': files['A long name one.dat'], [path]: content };
    for (const tree of ['iso', 'udf']) {
      expect(run(`7z x -t${tree} -o${tree} b.iso`).toString()).not.toMatch(/error|warning/i);
      for (const [name, bytes] of Object.entries(expected)) expectSameBytes(read(`${tree}/${name}`), bytes);
    }
    const sizesBy = (flags) =>
      [
        ...run(`isoinfo ${flags} -i b.iso`)
          .toString()
          .matchAll(/^-\S+(?: +\d+){3} +(\d+) .*\[ *(\d+)/gm),
      ]
        .map(([, bytes, sector]) => `${bytes} ${sector}`)
        .sort();
    expect(sizesBy('-l')).toEqual(sizesBy('-l -J'));
    expect(await checkDisc(await openIso(read('b.iso')), {})).toEqual([]);
  });

  test('that another tool has changed in one tree is found out', async () => {
    const { run, read } = folderWith({ 'in/a.dat': filled(5000, 'a') });
    run('genisoimage -quiet -J -udf -o a.iso in');
    const image = Buffer.from(read('a.iso'));
    image.writeUInt32LE(4000, image.indexOf(Buffer.from('a.dat', 'utf16le').swap16()) - 23);
    expect((await checkDisc(await openIso(image), {})).map(({ fault }) => /Joliet|UDF/.exec(fault)[0])).toEqual([
      'Joliet',
      'UDF',
    ]);
  });
});

describeWithPrograms(['vcdimager', 'ffmpeg', 'bchunk', 'isoinfo'], "vcdimager's mode 2 image", () => {
  async function made() {
    const folder = folderWith({ 'a.dat': filled(5000, 'a') });
    folder.run('ffmpeg -v error -f lavfi -i testsrc=d=1 -f lavfi -i sine=d=1 -target pal-vcd film.mpg');
    folder.run('vcdimager -q -t vcd2 --add-file=a.dat,A.DAT -c v.cue -b v.bin film.mpg');
    return {
      ...folder,
      disc: await openSheet(folder.read('v.cue'), { findSibling: async (name) => folder.read(name) }),
    };
  }

  test('has the codes that crikit gives its sectors', async () => {
    const image = (await made()).read('v.bin');
    const plain = [...Array(image.length / 2352).keys()].filter((sector) => !(image[2352 * sector + 18] & 0x20));
    expect(plain.length).toBeGreaterThan(100);
    for (const sector of plain) {
      const theirs = image.subarray(2352 * sector, 2352 * (sector + 1));
      const ours = theirs.slice().fill(0, 24);
      sealSector(ours, sector, 2, theirs.subarray(24, 2072));
      expectSameBytes(ours, theirs);
    }
  });

  test('gives its film as a stream, and takes a larger file that bchunk and isoinfo read', async () => {
    const { disc, write, run } = await made();
    const film = disc.entries.find(({ name }) => name === 'MPEGAV/AVSEQ01.DAT');
    expect([film.damage, film.source.size % 2336]).toEqual([undefined, 0]);
    write('v.bin', (await edited(disc, { 'A.DAT': filled(30_000, 'new') })).beside['v.bin']);
    run('bchunk v.bin v.cue t');
    expectSameBytes(run('isoinfo -i t01.iso -x /A.DAT;1'), filled(30_000, 'new'));
  });
});

describeWithPrograms(['wit'], 'a GameCube image', () => {
  test('is read by wit after an edit', async () => {
    const seed = syntheticGameCube({ 'a.adp': filled(5000, 'a'), 'b.adp': filled(3000, 'b') });
    const { run, read, write } = folderWith({ 'old.iso': Buffer.concat([seed], 1 << 21) });
    write(
      'new.iso',
      (await edited(await openGameCube(read('old.iso')), { 'audio/a.adp': filled(90_000, 'new') })).image,
    );
    for (const name of ['old', 'new']) run(`wit extract -q ${name}.iso ${name}`);
    expectSameBytes(read('new/P-GCKE/files/audio/a.adp'), filled(90_000, 'new'));
    for (const name of ['sys/main.dol', 'sys/apploader.img', 'files/audio/b.adp'])
      expectSameBytes(read(`new/P-GCKE/${name}`), read(`old/P-GCKE/${name}`));
  });
});
