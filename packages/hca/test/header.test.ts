import { expect, test } from '@jest/globals';
import { collectBytes, concatBytes } from '@crikit/core';
import { decodeHca, encryptHca, hcaNeedsKey, openHca, readHcaSettings } from '@crikit/hca';
import { encodeHca } from '@crikit/hca-encoder';
import { isPrefetchHead } from '@crikit/hca/internal';
import { expectSameSamples, patched, sealHca, snrDb, synthesize, syntheticHca, warningsOf } from '@crikit/testing';
import { PlainTransformer } from '../src/transform/plain-kernel.js';
import { sharedTransformer } from '../src/transform/transformer.js';

const audio = (samples, channels = 1) => ({ channels, sampleRate: 44100, samples });
const withHeaderBytes = (file, offset, bytes) =>
  patched(file, 0, sealHca(patched(file, offset, bytes).subarray(0, 96)));

test('the forward transform equals its twin, and the inverse undoes it', () => {
  const samples = synthesize(1152, 2);
  const [kernel, twin] = [sharedTransformer(), new PlainTransformer()].map((transformer) => {
    const { workspace } = transformer;
    workspace.samples.set(samples);
    for (const channel of [0, 1]) transformer.analyze(channel, 2);
    const spectra = workspace.spectra.slice(0, 2048);
    for (const channel of [0, 1]) transformer.synthesize(channel, 2);
    expectSameSamples(workspace.samples.subarray(256, 2048), samples.subarray(256, 2048), 1);
    return spectra;
  });
  expectSameSamples(kernel, twin);
});

test('the volume is applied on request, before the samples are clamped', async () => {
  const input = audio(synthesize(5000));
  const like = await readHcaSettings(await encodeHca(input));
  const { samples } = await decodeHca(await encodeHca(input));
  for (const volume of [0.25, 3]) {
    const file = await encodeHca(input, { like: { ...like, volume } });
    expect((await openHca(file)).details.volume).toBe(volume);
    expectSameSamples((await decodeHca(file)).samples, samples);
    const expected = samples.map((sample) => Math.max(-32768, Math.min(32767, sample * volume)));
    expectSameSamples((await decodeHca(file, { applyVolume: true })).samples, expected, 3);
  }
  const negative = await encodeHca(input, { like: { ...like, volume: -2 } });
  await expect(openHca(negative, { applyVolume: true })).rejects.toThrow('volume is -2');
});

test('mid-side stereo turns the base bands into their sum and their difference, from version 3 on', async () => {
  const samples = synthesize(8000, 2);
  const flagged = async (version) =>
    withHeaderBytes(await encodeHca(audio(samples, 2), { quality: 'middle', version }), 38, [1]);
  const turned = samples.map(
    (sample, at) => Math.SQRT1_2 * (at % 2 ? samples[at - 1] - sample : sample + samples[at + 1]),
  );
  expect(snrDb(turned, (await decodeHca(await flagged('3.0'))).samples)).toBeGreaterThan(35);
  expect(snrDb(samples, (await decodeHca(await flagged('2.0'))).samples)).toBeGreaterThan(35);
});

test('a second file after the last frame is warned of, and padding is not', async () => {
  const file = syntheticHca();
  const warningsAfter = async (...rest) =>
    (await warningsOf((options) => openHca(concatBytes([file, ...rest]), options)))[1];
  expect(await warningsAfter(new Uint8Array(5000))).toEqual([]);
  expect(await warningsAfter(Uint8Array.of(1, 2, 3))).toEqual([]);
  expect(await warningsAfter(new Uint8Array(32), file)).toEqual([
    'HCA: another HCA follows the last frame, and is not decoded (at offset 0x4080). Split the file there.',
  ]);
});

test('a prefetch head is a few whole frames of more', async () => {
  const file = syntheticHca({ channels: 1, frameCount: 40 });
  const answers = [5, 5.5, 30, 40].map((frames) => isPrefetchHead(file.subarray(0, 96 + frames * 1024)));
  expect(await Promise.all(answers)).toEqual([true, false, false, false]);
  expect(await isPrefetchHead(syntheticHca({ frameCount: 5 }))).toBe(false);
});

test('a file that is only marked as encrypted decodes with no key or with any', async () => {
  const plain = await encodeHca(audio(synthesize(9000)));
  const marked = withHeaderBytes(plain, 45, [56]);
  const notes = [];
  const locked = await collectBytes((sink) =>
    encryptHca(plain, sink, { key: '99', onNote: (note) => notes.push(note) }),
  );
  expect(notes).toEqual(['the key is read as the code 99 (0x63)']);
  expect(await Promise.all([plain, marked, locked].map(hcaNeedsKey))).toEqual([false, false, true]);
  expect(await readHcaSettings(marked)).toMatchObject({ cipher: 56, isOnlyMarked: true });
  for (const key of [undefined, '99'])
    expectSameSamples((await decodeHca(marked, { key })).samples, (await decodeHca(plain)).samples);

  // Silence decodes with no key too, but new audio in its place would need one.
  const silent = await encodeHca(audio(new Int16Array(9000)), { key: '99' });
  expect([await hcaNeedsKey(silent), (await readHcaSettings(silent)).isOnlyMarked]).toEqual([false, false]);
});
