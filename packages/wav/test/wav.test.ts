import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { readSamples } from '@crikit/core';
import { RiffWave } from '@crikit/parsers/riff_wave';
import { KaitaiStream } from '@crikit/parsers/runtime';
import {
  corpusBytes,
  corpusPath,
  decodeWithFfmpeg,
  describeWithCorpus,
  describeWithPrograms,
  expectSameSamples,
  ffmpeg,
  patched,
  runProgram,
  snrDb,
  synthesize,
  temporaryFolder,
  warningsOf,
} from '@crikit/testing';
import { decodeWav, encodeImaWav, encodeWav, openWav } from '@crikit/wav';
import { wavHeader } from '../src/wav-header.js';

const stereo = { channels: 2, sampleRate: 22050, samples: synthesize(3000, 2), loop: { start: 100, end: 2900 } };

test('the writer keeps the loop, with its end inclusive, as the schema reads it', async () => {
  const file = await encodeWav(stereo);
  const [format, sampler, data] = new RiffWave(new KaitaiStream(file)).chunks.map(({ body }) => body);
  expect(format).toMatchObject({ codec: 1, numChannels: 2, sampleRate: 22050, lenBlock: 4, bitsPerSample: 16 });
  expect(sampler.loops).toMatchObject([{ firstSample: 100, lastSample: 2899 }]);
  expect(data).toHaveLength(12_000);
  expect((await decodeWav(file)).loop).toEqual(stereo.loop);
});

test.each([
  ['at the top', (value: number) => value << 8],
  ['at the bottom', (value: number) => value & 0xffffff],
  ['at the bottom, with their sign', (value: number) => value],
])('24 bits in four bytes are read when they lie %s', async (_place, store) => {
  const stored = Int32Array.from([0, -96, 23052, 8388607, -8360672], store);
  const file = await encodeWav({ channels: 1, sampleRate: 48000, samples: new Int16Array(stored.buffer) });
  expectSameSamples((await decodeWav(patched(file, 32, [4, 0, 24, 0]))).samples, [0, -1, 90, 32767, -32659]);
});

test('past 4 GiB the header is RF64', () => {
  const wave = new RiffWave(new KaitaiStream(wavHeader({ ...stereo, loop: null, sampleCount: 2 ** 31 }, [], 2 ** 33)));
  expect([wave.container, wave.chunks[0].body.lenData]).toEqual([RiffWave.Container.RF64, 2 ** 33]);
});

describe('sizes and chunks', () => {
  const plain = () => encodeWav({ ...stereo, loop: null });

  test.each([0, 0x7ffff000, 0xffffffff])('a data size of %i, from a pipe, means the rest of the file', async (size) => {
    const file = patched(await plain(), 40, new Uint8Array(Uint32Array.of(size).buffer));
    const [{ samples }, warnings] = await warningsOf((options) => decodeWav(file, options));
    expectSameSamples(samples, stereo.samples);
    expect(warnings).toEqual([]);
  });

  test('a cut-off file is read as far as it goes', async () => {
    const [{ sampleCount }, warnings] = await warningsOf(async (options) =>
      decodeWav((await plain()).subarray(0, 447), options),
    );
    expect([sampleCount, ...warnings]).toEqual([100, expect.stringContaining('cut short')]);
  });

  test.each([0, 1])('an odd chunk with %i bytes of padding is stepped over', async (padding) => {
    const file = await plain();
    const odd = Buffer.concat([
      file.subarray(0, 36),
      Buffer.from('note\x03\0\0\0abc'),
      Buffer.alloc(padding),
      file.subarray(36),
    ]);
    expectSameSamples((await decodeWav(odd)).samples, stereo.samples);
  });

  test('a loop outside the audio is dropped with a warning', async () => {
    const [{ loop }, warnings] = await warningsOf(async (options) =>
      openWav(patched(await encodeWav(stereo), 92, [0, 0, 1, 0]), options),
    );
    expect([loop, ...warnings]).toEqual([null, expect.stringContaining('100:65537')]);
  });

  test('another codec is named', async () => {
    await expect(openWav(patched(await plain(), 20, [2, 0]))).rejects.toThrow('codec is 0x0002 (ms_adpcm)');
  });
});

describe('IMA', () => {
  test('keeps the length and the loop, and seeks exactly', async () => {
    const audio = await openWav(await encodeImaWav(stereo, { blockSize: 72 }));
    const samples = await readSamples(audio);
    expect(audio).toMatchObject({ sampleCount: 3000, loop: stereo.loop, details: { blockBytes: 72 } });
    expect(snrDb(stereo.samples, samples)).toBeGreaterThan(30);
    expectSameSamples(await readSamples(audio, 1234, 2345), samples.subarray(2468, 4690));
  });

  test('a step index over 88 is reported with its offset', async () => {
    const file = await encodeImaWav({ ...stereo, loop: null }, { blockSize: 256 });
    await expect(decodeWav(patched(file, 62, [89]))).rejects.toMatchObject({
      offset: 62,
      reason: expect.stringContaining('step_index is 89'),
    });
    const [, warnings] = await warningsOf((options) => decodeWav(patched(file, 60 + 256 + 6, [200]), options));
    expect(warnings).toEqual([expect.stringMatching(/step_index is 200.*0x142/)]);
  });

  test('a block size that cannot be is refused', async () => {
    await expect(encodeImaWav(stereo, { blockSize: 100 })).rejects.toThrow('the block size is 100');
  });
});

describeWithPrograms(['ffmpeg', 'sox'], 'beside other programs', () => {
  const convert = async (...flags) => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'a.wav'), await encodeWav({ ...stereo, loop: null }));
    ffmpeg('-i', join(folder, 'a.wav'), '-af', 'volume=2.7', ...flags, join(folder, 'b.wav'));
    return readFileSync(join(folder, 'b.wav'));
  };

  test.each(['u8', 's24le', 's32le', 's64le', 'f32le', 'f64le', 'mulaw', 'alaw'])(
    'pcm_%s reads as in FFmpeg',
    async (codec) => {
      const file = await convert('-c:a', `pcm_${codec}`);
      expectSameSamples((await decodeWav(file)).samples, decodeWithFfmpeg(file), codec.startsWith('f') ? 1 : 0);
    },
  );

  test("FFmpeg's IMA reads as in FFmpeg under the multiplying rounding", async () => {
    const file = await convert('-c:a', 'adpcm_ima_wav');
    const { samples } = await decodeWav(file, { imaRounding: 'multiply' });
    expectSameSamples(samples, decodeWithFfmpeg(file).subarray(0, samples.length));
    expect(samples.length).toBeGreaterThanOrEqual(6000);
  });

  test.each([
    [1, 8, 'fast'],
    [1, 1024, 'best'],
    [2, 2048, 'normal'],
    [2, 40, 'best'],
  ])('sox decodes our IMA to our samples: %i channels, blocks of %i, %s', async (channels, blockSize, effort) => {
    const input = await encodeImaWav(
      { channels, sampleRate: 22050, samples: synthesize(5003, channels) },
      { blockSize, effort },
    );
    const theirs = new Int16Array(
      new Uint8Array(runProgram('sox', ['-t', 'wav', '-', '-t', 's16', '-'], { input })).buffer,
    );
    expectSameSamples((await decodeWav(input)).samples, theirs.subarray(0, 5003 * channels));
  });
});

describeWithCorpus('real files', () => {
  describeWithPrograms(['ffmpeg'], 'beside FFmpeg', () => {
    test('have the same samples', async () => {
      // FFmpeg 5.1 reads 24 bits in 4 bytes as a float, and big-endian 24 bits as little-endian.
      const names = readdirSync(corpusPath('wav')).filter((name) => !/4byte-48|-be-/.test(name));
      expect(names.length).toBeGreaterThan(20);
      for (const file of names.map((name) => corpusBytes(`wav/${name}`)))
        expectSameSamples((await decodeWav(file)).samples, decodeWithFfmpeg(file), 1);
    });
  });

  test('a big-endian file equals its little-endian twin', async () => {
    const [big, little] = await Promise.all(
      ['be', 'le'].map((order) => decodeWav(corpusBytes(`wav/scipy_8000hz-${order}-3ch-5s-24bit.wav`))),
    );
    expectSameSamples(big.samples, little.samples);
  });
});
