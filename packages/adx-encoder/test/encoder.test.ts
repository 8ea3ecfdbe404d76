import { describe, expect, test } from '@jest/globals';
import { decodeAdx, readAdxHeader } from '@crikit/adx';
import { encodeAdx, runOffloadedWork, toSfa } from '@crikit/adx-encoder';
import { createPcmSource } from '@crikit/core';
import {
  corpusBytes,
  describeWithCorpus,
  describeWithPrograms,
  expectSameBytes,
  expectSameSamples,
  patched,
  runProgram,
  seededRandom,
  snrDb,
  synthesize,
  warningsOf,
} from '@crikit/testing';
import { decodeWav } from '@crikit/wav';
import { encodeFrames } from '../src/search/frame-encoder.js';
import { encodeFramesPlainly } from '../src/search/plain-encoder.js';

const EFFORTS = ['fast', 'normal', 'best'];
const audio = (samples, channels = 1, loop = null) => ({ channels, sampleRate: 44100, samples, loop });
const variants = [3, 4].flatMap((version) => [2, 3, 4].map((encoding) => ({ version, encoding })));

test.each(variants)('the kernel equals its twin, and both model the decoder: %j', async (variant) => {
  // Tones, then noise that clips, then a whisper, then silence.
  const random = seededRandom(9);
  const samples = synthesize(32 * 20, 2).map(
    (sample, at) => [sample, (random() - 0.5) * 65535, sample / 300, 0][Math.floor(at / 320)],
  );
  const codec = {
    ...variant,
    channels: 2,
    sampleRate: 44100,
    cutoff: 500,
    blockBytes: 18,
    bitsPerSample: 4,
    maxScale: 4096,
  };
  for (const effort of EFFORTS) {
    const [kernel, twin] = [encodeFrames, encodeFramesPlainly].map((run) => {
      const [bytes, histories] = [new Uint8Array(20 * 36), new Int16Array(4)];
      run(codec, effort, samples.subarray(0, 19 * 64), histories, bytes);
      return { bytes: [...bytes], histories: [...histories] };
    });
    expect(kernel).toEqual(twin);
    const { samples: decoded } = await decodeAdx(await encodeAdx(audio(samples, 2), { ...variant, effort }));
    expect(snrDb(samples.subarray(0, 320), decoded)).toBeGreaterThan(25);
  }
});

test('each effort beats the one before', async () => {
  const samples = synthesize(40_000);
  const snrs = [];
  for (const effort of EFFORTS)
    snrs.push(snrDb(samples, (await decodeAdx(await encodeAdx(audio(samples), { effort }))).samples));
  expect(snrs[1] - snrs[0]).toBeGreaterThan(1);
  expect(snrs[2] - snrs[1]).toBeGreaterThan(0.3);
});

test.each(variants.flatMap((variant) => EFFORTS.map((effort) => ({ ...variant, effort }))))(
  'a fade-out ends in zero blocks and silence: %j',
  async (options) => {
    const samples = synthesize(4000).map((sample, at) => (at < 500 ? 0 : sample * Math.max(0, 1 - at / 3000)));
    const file = await encodeAdx(audio(samples), options);
    const { audioOffset } = await readAdxHeader(file);
    expect(file.subarray(audioOffset, audioOffset + 18 * 15).some(Boolean)).toBe(false);
    expect(file.subarray(audioOffset + 18 * 98, -18).some(Boolean)).toBe(false);
    expect((await decodeAdx(file)).samples.subarray(3100).some(Boolean)).toBe(false);
  },
);

test('the bytes depend neither on how the input is cut nor on a second thread', async () => {
  const samples = synthesize(36_000, 3);
  const info = { channels: 3, sampleRate: 44100, sampleCount: 36_000, loop: { start: 5, end: 36_000 } };
  const ragged = createPcmSource(info, function* (start, end) {
    for (let at = start; at < end; at += 777) yield samples.subarray(3 * at, 3 * Math.min(end, at + 777));
  });
  for (const effort of EFFORTS) {
    const offload = async (work) => runOffloadedWork(work);
    expectSameBytes(await encodeAdx(ragged, { effort, offload }), await encodeAdx({ ...info, samples }, { effort }));
  }
});

test('a helper that answers late changes nothing, and one that fails ends the encoding', async () => {
  const sound = audio(synthesize(280_000, 2), 2);
  const options = { effort: 'fast', key: '1234:7ffb:0457' };
  const late = (work) => new Promise(setImmediate).then(() => runOffloadedWork(work));
  expectSameBytes(await encodeAdx(sound, { ...options, offload: late }), await encodeAdx(sound, options));
  for (const failing of [1, 3, 5]) {
    let calls = 0;
    const offload = (work) => (++calls === failing ? Promise.reject(new Error('gone')) : late(work));
    await expect(encodeAdx(sound, { ...options, offload })).rejects.toThrow('gone');
  }
});

describe('loops', () => {
  test.each([1, 2, 6])('with %i channels, the start lies on a sector and the shift is reported', async (channels) => {
    const notes = [];
    const file = await encodeAdx(audio(synthesize(5000, channels), channels, { start: 1000, end: 4321 }), {
      onNote: (note) => notes.push(note),
    });
    const { loop, sampleCount, audioOffset } = await readAdxHeader(file);
    expect(loop).toEqual({
      start: 1024,
      end: 4345,
      paddingSamples: 24,
      startByte: audioOffset + 32 * 18 * channels,
      endByte: audioOffset + 136 * 18 * channels,
    });
    expect([loop.startByte % 0x800, file.length % 0x800, sampleCount]).toEqual([0, 0, 5088]);
    expect(notes).toEqual([expect.stringContaining('shifted by 24 samples')]);
  });

  test('the seam is no noisier than the rest', async () => {
    // 50 periods that end at a peak, in the middle of a block.
    const samples = Int16Array.from({ length: 5000 }, (_, at) => 30000 * Math.cos((2 * Math.PI * at) / 100));
    const played = (await decodeAdx(await encodeAdx(audio(samples, 1, { start: 0, end: 5000 })), { loops: 2 })).samples;
    const worst = (from, to) =>
      Math.max(...played.subarray(from, to).map((sample, at) => Math.abs(sample - samples[(from + at) % 5000])));
    expect(worst(4960, 5040)).toBeLessThanOrEqual(1.5 * worst(100, 4900));
  });
});

test("an original's header form and AINF chunk are kept", async () => {
  const chunk = [...Buffer.from('AINF'), 0, 0, 0, 24, ...Buffer.from('title'.padEnd(24, '\0'))];
  const original = patched(await encodeAdx(audio(synthesize(99)), { sfa: true, version: 3, cutoff: 300 }), 0x18, chunk);
  const header = await readAdxHeader(await encodeAdx(audio(synthesize(500)), { like: await readAdxHeader(original) }));
  expect(header).toMatchObject({
    version: 3,
    cutoff: 300,
    audioOffset: 0x120,
    sampleCount: 500,
    infoChunk: Uint8Array.from(chunk),
  });
});

test('an ADX becomes an SFA with the same samples, and without its loop', async () => {
  const file = await encodeAdx(audio(synthesize(3000, 2), 2, { start: 64, end: 2000 }));
  const [sfa, warnings] = await warningsOf((options) => toSfa(file, options));
  expect(await readAdxHeader(sfa)).toMatchObject({ audioOffset: 0x120, loop: null });
  expect(warnings).toEqual([expect.stringContaining('the loop is dropped')]);
  expectSameSamples((await decodeAdx(sfa)).samples, (await decodeAdx(file)).samples);
});

test('progress rises to 1, and a cancelled run stops', async () => {
  const fractions = [];
  const controller = new AbortController();
  const input = audio(synthesize(200_000));
  await encodeAdx(input, { effort: 'fast', onProgress: (fraction) => fractions.push(fraction) });
  expect(fractions.map((fraction) => fraction.toFixed(2))).toEqual(['0.33', '0.66', '0.98', '1.00']);
  await expect(
    encodeAdx(input, { effort: 'fast', signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toMatchObject({ name: 'AbortError' });
});

test.each([
  [audio(new Int16Array(90), 9), {}, 'the channel count is 9'],
  [{ ...audio(new Int16Array(9)), sampleRate: 0 }, {}, 'sampleRate is 0'],
  [audio(new Int16Array(9)), { key: 'a', version: 3 }, 'only in version 4'],
  [audio(new Int16Array(9)), { cutoff: 32768 }, 'the cut-off is 32768'],
  [audio(new Int16Array(9)), { cipher: 9 }, 'cipher 9 needs a key'],
])('what ADX cannot hold is refused (%#)', async (input, options, message) => {
  await expect(encodeAdx(input, options)).rejects.toThrow(message);
});

describeWithPrograms(['ffmpeg'], 'FFmpeg', () => {
  test.each([
    [1, 3],
    [2, 4],
  ])('opens %i channels in version %i', async (channels, version) => {
    const samples = synthesize(6400, channels);
    const input = await encodeAdx(audio(samples, channels), { version });
    const decoded = new Int16Array(
      new Uint8Array(runProgram('ffmpeg', ['-v', 'error', '-f', 'adx', '-i', '-', '-f', 's16le', '-'], { input }))
        .buffer,
    );
    expect(snrDb(samples, decoded)).toBeGreaterThan(15);
  });
});

describeWithCorpus("beside CRI's encoder", () => {
  test.each(['bgm0', 'bgm1', 'glass', 'noise', 'synth', 'tri', 'wood'])(
    '%s gets the same header and size, and 1 dB more',
    async (name) => {
      const key = '136909719928';
      const source = await decodeWav(corpusBytes(`adx-source/pinball_${name}.wav`));
      const [ours, theirs] = [await encodeAdx(source, { key }), corpusBytes(`adx/pinball_enc9_${name}.adx`)];
      const { audioOffset, loop } = await readAdxHeader(theirs);
      expectSameBytes(ours.subarray(0, audioOffset), theirs.subarray(0, audioOffset));
      expect(ours).toHaveLength(theirs.length);
      const snrOf = async (file) =>
        snrDb(source.samples, (await decodeAdx(file, { key })).samples.subarray(loop?.paddingSamples ?? 0));
      expect((await snrOf(ours)) - (await snrOf(theirs))).toBeGreaterThanOrEqual(1);
    },
  );
});
