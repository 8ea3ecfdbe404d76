import { describe, expect, test } from '@jest/globals';
import { openAfs } from '@crikit/afs';
import { openFlac } from '@crikit/common-audio';
import { readSamples } from '@crikit/core';
import {
  bytesOf,
  corpusBytes,
  decodeWithFfmpeg,
  describeWithCorpus,
  describeWithPrograms,
  expectSameSamples,
  patched,
  runProgram,
  seededRandom,
  warningsOf,
} from '@crikit/testing';
import { apeTag, encoded, expectExactRanges, ID3V1, id3v2, join8, noise, sound, verbatimFlac } from './files.js';

const ramp = (length: number, from = 0) => Array.from({ length }, (_none, at) => from + at);
const open = (file: Uint8Array) => warningsOf((options) => openFlac(file, options));

test.each([8, 16, 24, 32])('%i bits give their top 16, in frames of any length', async (bits) => {
  const random = seededRandom(bits);
  const top = 2 ** (bits - 1);
  const frames = [ramp(200, -top), ramp(200, top - 200), ramp(30_000).map(() => Math.floor((2 * random() - 1) * top))];
  const expected = frames.flat().map((sample) => Math.floor(sample * 2 ** (16 - bits)));
  // The library's floats hold 24 bits.
  expectSameSamples(await readSamples(await openFlac(verbatimFlac(frames, bits))), expected, bits === 32 ? 1 : 0);
});

test('a depth that the decoder cannot do is refused', async () => {
  await expect(openFlac(verbatimFlac([ramp(16)], 20))).rejects.toMatchObject({
    code: 'unsupported',
    reason: expect.stringContaining('20 bits'),
  });
});

describe('loop tags', () => {
  const tagged = (tags: string) => open(verbatimFlac([ramp(9000)], 16, tags.split(' ')));

  test.each([
    ['LOOPSTART=100 LOOPLENGTH=200', 100, 300],
    ['LoopEnd=300 loopstart=100', 100, 300],
    ['LOOP_START=100 LOOP_END=9000', 100, 9000],
    ['LOOPSTART=100', 100, 9000],
    ['LOOPSTART=0 LOOPLENGTH=0', 0, 9000],
    ['LOOP_LENGTH=500', 0, 500],
    ['LOOP_START=0.25 LOOP_END=0:01', 2000, 8000],
  ])('%s', async (tags, start, end) => {
    const [{ loop }, warnings] = await tagged(tags);
    expect([loop, warnings]).toEqual([{ start, end }, []]);
  });

  test.each([
    ['LOOPSTART=100 LOOPLENGTH=8901', '100:9001'],
    ['LOOPSTART=-5', '-5:9000'],
    ['LOOPSTART=soon', 'LOOPSTART=soon'],
  ])('%s is dropped with a warning', async (tags, invalidLoop) => {
    expect(await tagged(tags)).toMatchObject([
      { loop: null, details: { invalidLoop } },
      [expect.stringContaining(invalidLoop)],
    ]);
  });

  test('other tags make no loop', async () => {
    expect(await tagged('TITLE=LOOPSTART LOOPER=5 LOOPSTART=')).toMatchObject([{ loop: null }, []]);
  });
});

describe('damage', () => {
  const file = verbatimFlac([ramp(100), ramp(100, 100), ramp(100, 200)], 16);
  const [second, third] = [265, 476];

  test('a file that is cut anywhere gives its whole frames and a warning, or an error if it has none', async () => {
    for (let size = 0; size < file.length; size++) {
      const opening = open(file.subarray(0, size));
      if (size < second) await expect(opening).rejects.toMatchObject({ code: 'truncated' });
      else
        expect(await opening).toMatchObject([
          { sampleCount: size < third ? 100 : 200 },
          [expect.stringContaining('cut short')],
        ]);
    }
  });

  test('a changed byte and a missing frame are refused, with their place', async () => {
    await expect(openFlac(patched(file, second + 50, [0x55]))).rejects.toMatchObject({
      code: 'malformed',
      offset: second,
    });
    await expect(openFlac(join8(file.subarray(0, second), file.subarray(third)))).rejects.toMatchObject({
      code: 'malformed',
      offset: second,
    });
  });

  test('a damaged last frame is left out with a warning', async () => {
    const [audio, warnings] = await open(patched(file, third + 50, [0x55]));
    expectSameSamples(await readSamples(audio), ramp(200));
    expect(warnings).toHaveLength(1);
  });
});

describeWithPrograms(['ffmpeg', 'sox'], 'beside other programs', () => {
  const stereo = sound(150_001);

  test.each([
    ['16 bits', 'flac', ''],
    ['24 bits', 'flac', '-af volume=0.77 -sample_fmt s32'],
    ['long frames', 'flac', '-frame_size 65535'],
    ['the shortest frames', 'flac', '-frame_size 16'],
    ['an odd rate', 'flac', '-ar 37801'],
    ['no length, from a pipe', '-', '-f flac'],
  ])('%s', async (_name, target, flags) => {
    const file = encoded(stereo, target, flags);
    const [audio, warnings] = await open(file);
    const expected = decodeWithFfmpeg(file);
    expectSameSamples(await readSamples(audio), expected);
    await expectExactRanges(audio, expected);
    expect(warnings).toEqual([]);
  });

  test("libFLAC's 8 bits", async () => {
    const args = '-t s16 -r 8000 -c 2 - -b 8 -t flac -'.split(' ');
    const file = runProgram('sox', args, { input: new Uint8Array(stereo.samples.buffer) });
    const [audio, warnings] = await open(file);
    expectSameSamples(await readSamples(audio), decodeWithFfmpeg(file));
    expect([audio.details.bitsPerSample, warnings]).toEqual([8, []]);
  });

  test.each([
    ['5.1', 'FL FR FC LFE BL BR'],
    ['7.1', 'FL FR FC LFE BL BR SL SR'],
    ['2.1', 'FL FR LFE'],
  ])('%s has its speakers', async (layout, speakers) => {
    const many = sound(9000, speakers.split(' ').length);
    const audio = await openFlac(encoded(many, 'flac', '', layout));
    expect(audio.speakers.join(' ')).toBe(speakers);
    expectSameSamples(await readSamples(audio), many.samples);
  });

  test.each([
    ['ID3v1', ID3V1],
    ['APE and ID3v1', join8(apeTag(noise(5000)), ID3V1)],
    ['zeros', new Uint8Array(2000)],
  ])('a picture in ID3v2 before it and %s behind it are stepped over', async (_name, tail) => {
    const front = id3v2(3, [['APIC', noise(3_000_000)]]);
    const [audio, warnings] = await open(join8(front, encoded(stereo, '-', '-metadata LOOPSTART=5 -f flac'), tail));
    expectSameSamples(await readSamples(audio), stereo.samples);
    expect([audio.loop, warnings]).toEqual([{ start: 5, end: 150_001 }, []]);
  });

  test('a file without a length is still seen to be cut', async () => {
    const [audio, warnings] = await open(encoded(stereo, '-', '-f flac').subarray(0, 100_000));
    expectSameSamples(await readSamples(audio), stereo.samples.subarray(0, audio.sampleCount * 2));
    expect(warnings).toEqual([expect.stringContaining('cut short')]);
  });

  describeWithCorpus('real files', () => {
    test('have the same samples', async () => {
      const { entries } = await openAfs(corpusBytes('afs/fef_original.afs'));
      const files = await Promise.all(
        entries.filter(({ source }) => source?.size).map(({ source }) => bytesOf(source)),
      );
      expect(files).toHaveLength(5);
      for (const file of files) expectSameSamples(await readSamples(await openFlac(file)), decodeWithFfmpeg(file));
    });
  });
});
