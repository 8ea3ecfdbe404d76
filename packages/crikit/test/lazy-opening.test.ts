import { expect, test } from '@jest/globals';
import { type CrikitError, readSamples } from '@crikit/core';
import { expectSameSamples, synthesize } from '@crikit/testing';
import { collectBytes, encode, type EncodeOptions, openAudio } from 'crikit';

const SAMPLES = 600_000;
const pcm = { channels: 1, sampleRate: 32000, samples: synthesize(SAMPLES) };
const encoded = (options: EncodeOptions, audio = pcm) =>
  collectBytes((sink) => encode(audio, sink, { effort: 'fast', ...options }));

function counted(bytes: Uint8Array) {
  const source = {
    size: bytes.length,
    total: 0,
    read(offset: number, length: number) {
      source.total += length;
      return Promise.resolve(bytes.subarray(offset, offset + length));
    },
  };
  return source;
}

test.each([
  ['plain', {}, pcm],
  ['encrypted', { key: 'secret' }, pcm],
  ['ends in silence', {}, { ...pcm, samples: pcm.samples.slice().fill(0, SAMPLES / 2) }],
])('an ADX that is %s opens by its two ends, and plays from its first window', async (_name, options, audio) => {
  const source = counted(await encoded(options, audio));
  const opened = await openAudio(source, options);
  expect([opened.sampleCount, source.total < 16_000]).toEqual([SAMPLES, true]);
  await readSamples(opened, 0, 100);
  expect(source.total).toBeLessThan('key' in options ? 3 * 150_000 + 16_000 : source.size / 2);
});

test('damage in the middle of an ADX is told when it is met, as reading it through tells it', async () => {
  const bytes = await encoded({});
  const middle = ((await openAudio(bytes)).details.audioOffset as number) + 18 * 9000;
  for (const [word, words] of [
    [[0xff, 0xff], /silenced 1 damaged block/],
    [[0x80, 1], /an end marker stops/],
  ] as const) {
    bytes.set(word, middle);
    const warnings: CrikitError[] = [];
    const samples = await readSamples(await openAudio(bytes, { onWarning: (one) => warnings.push(one) }));
    const expected = new Int16Array(SAMPLES);
    expected.set(await readSamples(await openAudio(bytes, { readThrough: true })));
    expectSameSamples(samples, expected);
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(words)]);
  }
  bytes.fill(0xee, middle, middle + 100_000);
  await expect(readSamples(await openAudio(bytes))).rejects.toThrow(/scale_word is 0xEEEE/);
});

test.each(['1.3', '2.0', '3.0'] as const)('a late seek in HCA %s is exact', async (hcaVersion) => {
  const bytes = await encoded({ format: 'hca', hcaVersion, quality: 'lowest' });
  const [source, all] = [counted(bytes), await readSamples(await openAudio(bytes))];
  const start = 8 * 64 * 1024 - 128;
  expectSameSamples(await readSamples(await openAudio(source), start, start + 3000), all.subarray(start, start + 3000));
  if (hcaVersion !== '3.0') expect(source.total).toBeLessThan(bytes.length / 4);
});
