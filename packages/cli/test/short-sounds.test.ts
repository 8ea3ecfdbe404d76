import { expect, test } from '@jest/globals';
import { encodeAdx } from '@crikit/adx-encoder';
import { createAfs } from '@crikit/afs';
import { expectSameBytes, patched } from '@crikit/testing';
import { collectBytes, decode } from 'crikit';
import { folderWith, sound } from './folder.js';

test('a batch of short sounds gives what each gives alone, with the same warnings', async () => {
  const plain = await encodeAdx(sound(3001));
  const kinds = [
    plain,
    await encodeAdx({ ...sound(5000, 1), loop: { start: 100, end: 4000 } }),
    await encodeAdx(sound(700, 3), { version: 3, encoding: 2 }),
    await encodeAdx(sound(700), { encoding: 4, sfa: true }),
    await encodeAdx(sound(140_000), { effort: 'fast' }),
    plain.subarray(0, 1000),
    patched(plain, plain.length - 18 * 21, [0xff, 0xff]),
    Buffer.concat([plain, plain]),
  ];
  const files = Array.from({ length: 320 }, (_file, at) => ({ name: `${at}.adx`, data: kinds[at % kinds.length] }));
  const wavs = await Promise.all(kinds.map((bytes) => collectBytes((sink) => decode(bytes, sink))));
  const { succeed, read, names } = folderWith({
    ...Object.fromEntries(files.map(({ name, data }) => [`in/${name}`, data])),
    'in.afs': await createAfs(files),
  });

  for (const [line, folder] of [
    ['in -o new --jobs 2', 'new'],
    ['in -o new --jobs 1 --force', 'new'],
    ['in.afs -o packed --jobs 2', 'packed'],
  ]) {
    const { stderr } = succeed(`decode ${line}`);
    for (const words of [/cut short/g, /damaged block/g, /another ADX follows/g])
      expect(stderr.match(words)).toHaveLength(40);
    expect(names(folder)).toHaveLength(files.length);
    for (const at of files.keys()) expectSameBytes(read(`${folder}/${at}.wav`), wavs[at % kinds.length]);
  }
});
