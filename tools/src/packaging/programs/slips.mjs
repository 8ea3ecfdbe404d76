// What a tool's author may get wrong, tried on the installed packages. It runs among the READMEs' inputs.
import assert from 'node:assert/strict';
import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { encodeAdx } from '@crikit/adx-encoder';
import * as facade from 'crikit';

const { collectBytes, CrikitError, detect, encode, openAudio, readPcm } = facade;
const names = ['crikit', 'crikit/node', ...readdirSync('../node_modules/@crikit').map((name) => `@crikit/${name}`)];
const packages = await Promise.all(
  names.filter((name) => !/cli|schemas|parsers/.test(name)).map((name) => import(name)),
);
const doors = new Map(packages.flatMap((one) => Object.entries(one)));
const pcm = { ...(await readPcm(await openAudio(readFileSync('voice.ahx')))), sampleRate: 22050 };
const nowhere = { write: () => Promise.resolve() };

async function refuses(what, call, words) {
  const isClear = (error) => error instanceof CrikitError && error.code === 'argument' && words.test(error.message);
  await assert.rejects(async () => call(), isClear, `${what} is not refused with ${words}`);
}

// Every function that takes a file or samples.
const readers = [...doors].filter(
  ([name]) =>
    /^(open(?!Path)|decode|read\w+(Header|Settings)|readUtf|detect|inspect|verify|decrypt|isMix|scan|unpack)/.test(
      name,
    ) && !/Frames|Ima$|Chunk|Name/.test(name),
);
const encoders = [...doors].filter(([name]) => /^encode(A|H|ImaW|Wav)/.test(name));
assert(readers.length > 50 && encoders.length === 7);
for (const [name, door] of readers) {
  const rest = /^(decode|decrypt.*)$/.test(name) ? [nowhere, {}] : [{}];
  await refuses(`${name}(path)`, () => door('theme.adx', ...rest), /the input is "theme.adx".*fileSource/);
  await refuses(`${name}(Response)`, () => door(new Response('x'), ...rest), /a Response.*blob/);
  await refuses(`${name}(stream)`, () => door(new ReadableStream(), ...rest), /a ReadableStream/);
  await refuses(`${name}(Node stream)`, () => door(createReadStream('theme.adx'), ...rest), /a ReadStream/);
  await refuses(`${name}(promise)`, () => door(Promise.resolve(), ...rest), /Await it/);
  await refuses(`${name}()`, () => door(undefined, ...rest), /the input is undefined/);
}
for (const [name, door] of encoders) {
  await refuses(`${name}(file)`, () => door(readFileSync('theme.wav')), /the audio is a Buffer/);
  await refuses(`${name}(numbers)`, () => door({ ...pcm, samples: [1, 2] }), /samples is an Array/);
  await refuses(`${name}(rate)`, () => door({ ...pcm, sampleRate: '22050' }), /sampleRate is "22050"/);
  await refuses(`${name}(scale)`, () => door({ ...pcm, samples: Float32Array.from(pcm.samples) }), /from -1 to 1/);
  if (name !== 'encodeWav') await refuses(`${name}(effort)`, () => door(pcm, { effort: 'high' }), /effort is "high"/);
  const floats = Float32Array.from(pcm.samples, (sample) => sample / 32768);
  const expected = await door(pcm);
  for (const samples of [floats, [floats], [pcm.samples]]) assert.deepEqual(await door({ ...pcm, samples }), expected);
}
for (const [option, value] of Object.entries({
  effort: 'high',
  loop: [0, 100],
  volume: '-3dB',
  key: 12345,
  keys: 'one',
  sampleRate: 44.1,
  signal: new AbortController(),
  onProgress: true,
  quality: 'best',
}))
  await refuses(option, () => encode(pcm, nowhere, { [option]: value }), new RegExp(`^${option} is `));
await refuses('options', () => encodeAdx(pcm, 'best'), /options is "best"/);
await refuses('a path as a sink', () => encode(pcm, 'out.adx'), /sink is "out.adx"/);
await refuses('a path as a folder', () => facade.pack('music', nowhere), /readFolder/);

// A sink that keeps its chunks, and a source that gives a little at a time.
const stingy = (bytes) => ({
  size: bytes.length,
  read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + Math.min(length, 1000))),
});
const long = await readPcm(doors.get('unrollLoop')(await openAudio(readFileSync('theme.adx')), { loops: 6 }));
const jobs = {
  decode: (wrap, sink) => facade.decode(wrap(readFileSync('theme.adx')), sink, { loops: 6 }),
  encrypt: (wrap, sink) => facade.encrypt(wrap(readFileSync('effect.hca')), sink, { key: '12345' }),
  replace: (wrap, sink) => facade.replace(wrap(readFileSync('music.afs')), 0, long, sink, { effort: 'fast' }),
  dub: (wrap, sink) => facade.replace(wrap(readFileSync('movie.usm')), '@SFA0', wrap(readFileSync('theme.wav')), sink),
};
for (const format of ['adx', 'aix', 'hca', 'wav', 'aud'])
  jobs[format] = (_wrap, sink) => encode(long, sink, { format, effort: 'fast' });
for (const [name, job] of Object.entries(jobs)) {
  const kept = [];
  await job(stingy, { write: (bytes) => Promise.resolve(void kept.push(bytes)) });
  assert(Buffer.concat(kept).equals(await collectBytes((sink) => job((bytes) => bytes, sink))), name);
}
for (const name of readdirSync('.').filter((one) => one.includes('.'))) {
  const bytes = readFileSync(name);
  if ((await detect(bytes))?.kind === 'audio')
    assert.deepEqual(await readPcm(await openAudio(stingy(bytes))), await readPcm(await openAudio(bytes)), name);
  else assert.deepEqual(await facade.verify(stingy(bytes)), await facade.verify(bytes), name);
}
const dry = { size: 9000, read: () => Promise.resolve(new Uint8Array()) };
await assert.rejects(openAudio(dry), { code: 'io', message: /gave 0 bytes/ });
console.log(`${readers.length + encoders.length} functions`);
