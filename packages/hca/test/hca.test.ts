import { describe, expect, test } from '@jest/globals';
import { collectBytes, readSamples, toSource } from '@crikit/core';
import { decodeHca, decryptHca, encryptHca, openHca } from '@crikit/hca';
import { CriHca } from '@crikit/parsers/cri_hca';
import { KaitaiStream } from '@crikit/parsers/runtime';
import {
  corpusBytes,
  decodeWithFfmpeg,
  describeWithCorpus,
  describeWithPrograms,
  expectSameBytes,
  expectSameSamples,
  patched,
  sealHca,
  syntheticHca,
  warningsOf,
} from '@crikit/testing';
import { plainTable } from '../src/hca-cipher.js';
import { FrameDecoder } from '../src/hca-frame-decoder.js';
import { readHeader } from '../src/hca-header.js';
import { PlainTransformer } from '../src/transform/plain-kernel.js';
import { sharedTransformer } from '../src/transform/transformer.js';

const SHAPES = [
  { channels: 1, version: 0x0102 },
  { channels: 2, bands: [120, 41, 30, 7] },
  { channels: 6, version: 0x0300, minResolution: 0, bands: [128, 50, 20, 6] },
];
const encrypt = (file, options) => collectBytes((sink) => encryptHca(file, sink, options));

test.each(SHAPES)('the kernel equals its twin: %j', async (shape) => {
  const file = syntheticHca({ ...shape, frameCount: 3 });
  const header = await readHeader(toSource(file));
  expect(sharedTransformer()).not.toBeInstanceOf(PlainTransformer);
  const [kernel, twin] = [sharedTransformer(), new PlainTransformer()].map((transformer) => {
    const decoder = new FrameDecoder(header, plainTable(), transformer);
    transformer.workspace.overlaps.fill(0);
    return [0, 1, 2].flatMap((frame) => {
      const end = decoder.unpack(
        file.subarray(96 + frame * header.coding.lenFrame, 96 + (frame + 1) * header.coding.lenFrame),
      );
      decoder.finish();
      return [end, ...transformer.workspace.samples.subarray(0, 1024 * shape.channels)];
    });
  });
  expect(kernel.filter(Boolean).length).toBeGreaterThan(1000);
  expectSameSamples(kernel, twin);
});

test('the length and the loop leave out the delay, and seeking is exact even with noise', async () => {
  const file = syntheticHca({ ...SHAPES[2], channels: 2, frameCount: 140, loop: [1, 100, 200, 24] });
  const { samples, ...info } = await decodeHca(file);
  expect(info).toEqual({
    channels: 2,
    sampleRate: 44100,
    sampleCount: 140 * 1024 - 228,
    loop: { start: 1096, end: 101 * 1024 - 152 },
  });
  const audio = await openHca(file);
  for (const start of [133_000, 65_400, 5])
    expectSameSamples(await readSamples(audio, start, start + 3000), samples.subarray(2 * start, 2 * start + 6000));
});

describe('damage', () => {
  test('a frame with a bad checksum becomes silence, and the warning says where', async () => {
    const file = syntheticHca({ channels: 1 });
    const [{ samples }, warnings] = await warningsOf((options) =>
      decodeHca(patched(file, 96 + 3 * 1024 + 50, [file[96 + 3 * 1024 + 50] ^ 1]), options),
    );
    const whole = (await decodeHca(file)).samples;
    expect(warnings).toEqual(['HCA: frame 3, at sample 2944, has a bad checksum and is silenced (at offset 0xC60)']);
    expect(samples.subarray(3072, 3968).some(Boolean)).toBe(false);
    expectSameSamples(samples.subarray(4096), whole.subarray(4096));
    expectSameSamples(samples.subarray(0, 2944), whole.subarray(0, 2944));
  });

  test('a cut-off file decodes as far as it goes', async () => {
    const file = syntheticHca({ channels: 1 });
    const [{ samples }, warnings] = await warningsOf((options) =>
      decodeHca(file.subarray(0, 96 + 5 * 1024 + 1000), options),
    );
    expectSameSamples(samples, (await decodeHca(file)).samples.subarray(0, 5 * 1024 - 228));
    expect(warnings).toEqual([expect.stringContaining('cut short after 5 of its 8 frames')]);
  });

  test('a bad header is an error that names the cause', async () => {
    const file = syntheticHca();
    await expect(openHca(patched(file, 14, [1]))).rejects.toThrow('the header has a bad checksum');
    await expect(openHca(patched(file, 0, sealHca(patched(file, 34, [200]).subarray(0, 96))))).rejects.toThrow(
      'num_bands is 200',
    );
  });
});

describe('cipher 56', () => {
  test('changes no sample, marks the header, and is undone', async () => {
    const plain = syntheticHca();
    const locked = await encrypt(plain, { key: '1234567890', subkey: 77 });
    const { prefix, header } = new CriHca(new KaitaiStream(locked));
    expect([prefix.magic, header.chunks[2].cipher]).toEqual([0xc8c3c100, 56]);
    expectSameSamples(
      (await decodeHca(locked, { key: 1234567890n * 0x4dffb4n })).samples,
      (await decodeHca(plain)).samples,
    );
    const opened = await collectBytes((sink) => decryptHca(locked, sink, { key: '1234567890', subkey: 77 }));
    expectSameBytes(opened.subarray(102), plain.subarray(96));
    expectSameBytes(await encrypt(opened, { key: '1234567890', subkey: 77 }), locked);
  });

  describeWithCorpus('on a real file', () => {
    test.each([
      ['1234567891', /wrong key/],
      ['0x1234567890', /wrong key/],
      [undefined, /no key was given/],
    ])('the key %s is an error, not noise', async (key, message) => {
      for (const name of ['v200_1ch_22050_c1_hfr', 'v300_2ch_44100_c1', 'arcunp_v102']) {
        await expect(
          decodeHca(await encrypt(corpusBytes(`hca/${name}.hca`), { key: '1234567890' }), { key }),
        ).rejects.toThrow(message);
      }
    });
  });
});

describeWithPrograms(['ffmpeg'], 'FFmpeg', () => {
  test.each([{ channels: 2 }, { channels: 1, version: 0x0102 }])('decodes %j to our samples', async (shape) => {
    const file = syntheticHca(shape);
    const { samples } = await decodeHca(file);
    // FFmpeg keeps the delay, and some releases of it invert the signal.
    const theirs = decodeWithFfmpeg(file, '-f', 'hca').subarray(
      128 * shape.channels,
      128 * shape.channels + samples.length,
    );
    const sign = Math.sign(theirs.reduce((sum, sample, at) => sum + sample * samples[at], 0));
    expectSameSamples(
      samples,
      theirs.map((sample) => sign * sample),
      1,
    );
  });
});

test('version 3 bands that mirror back past the coded ones decode as in vgmstream', async () => {
  const { samples } = await decodeHca(syntheticHca({ version: 0x0300, bands: [100, 40, 20, 8] }));
  expectSameSamples(samples.subarray(0, 6), [32767, 12079, -32768, -12730, 25014, 6842], 1);
});
