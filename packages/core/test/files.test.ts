import { lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { copySource } from '@crikit/core';
import { fileSource, writeFileAtomically } from '@crikit/core/node';
import { temporaryFolder } from '@crikit/testing';

test('a failed write leaves the old file and nothing else', async () => {
  const folder = temporaryFolder();
  const path = join(folder, 'a');
  writeFileSync(path, 'old');
  const failing = async (sink) => {
    await sink.write(new Uint8Array(5 << 20));
    throw new Error('halfway');
  };
  await expect(writeFileAtomically(path, failing, { overwrite: true })).rejects.toThrow('halfway');
  expect(readdirSync(folder)).toEqual(['a']);
  expect(readFileSync(path, 'utf8')).toBe('old');
});

test('a file is replaced only on request, and may be its own input', async () => {
  const path = join(temporaryFolder(), 'a');
  const bytes = Buffer.from(Array.from({ length: 5 << 20 }, (_, at) => at % 251));
  writeFileSync(path, bytes);
  const source = fileSource(path);
  const twice = async (sink) => {
    await copySource(source, sink);
    await copySource(source, sink);
  };
  await expect(writeFileAtomically(path, twice)).rejects.toThrow('already exists');
  await writeFileAtomically(path, twice, { overwrite: true });
  expect(readFileSync(path).equals(Buffer.concat([bytes, bytes]))).toBe(true);
});

test('many sources can be read in turn, with few files open', async () => {
  const folder = temporaryFolder();
  const sources = Array.from({ length: 100 }, (_, at) => {
    writeFileSync(join(folder, `${at}`), Uint8Array.of(at));
    return fileSource(join(folder, `${at}`));
  });
  for (const [at, source] of [...sources, ...sources].entries())
    expect([...(await source.read(0, 9))]).toEqual([at % 100]);
});

test('system errors come in plain words', () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'sub'));
  expect(() => fileSource(join(folder, 'none'))).toThrow('there is no such file or folder');
  expect(() => fileSource(join(folder, 'sub'))).toThrow('it is a folder');
});

test.each(['old', null])('a link is written through, to a target that holds %j', async (content) => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'sub'));
  if (content) writeFileSync(join(folder, 'sub/target'), content);
  symlinkSync('sub/target', join(folder, 'first'));
  symlinkSync('first', join(folder, 'link'));
  await writeFileAtomically(join(folder, 'link'), (sink) => sink.write(Buffer.from('new')), { overwrite: true });
  expect(readFileSync(join(folder, 'sub/target'), 'utf8')).toBe('new');
  expect([lstatSync(join(folder, 'link')).isSymbolicLink(), readdirSync(join(folder, 'sub'))]).toEqual([
    true,
    ['target'],
  ]);
});

test.each([
  ['replaced', (path) => writeFileAtomically(path, (sink) => sink.write(Buffer.from('new')), { overwrite: true })],
  ['rewritten in place', (path) => writeFileSync(path, 'new')],
])('a file that was %s since it was opened is an error', async (_name, change) => {
  const path = join(temporaryFolder(), 'a');
  writeFileSync(path, 'old');
  utimesSync(path, 1000, 1000);
  const source = fileSource(path);
  await source.read(0, 1);
  await change(path);
  await expect(source.read(0, 3)).rejects.toMatchObject({ code: 'io', reason: expect.stringContaining('has changed') });
});
