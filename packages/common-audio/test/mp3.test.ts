import { beforeAll, describe, expect, test } from '@jest/globals';
import { openMp3 } from '@crikit/common-audio';
import { readSamples } from '@crikit/core';
import { decodeWithFfmpeg, describeWithPrograms, expectSameSamples, patched, snrDb, warningsOf } from '@crikit/testing';
import { apeTag, encoded, expectExactRanges, ID3V1, id3v2, join8, noise, sound } from './files.js';

const open = (file: Uint8Array) => warningsOf((options) => openMp3(file, options));
const hex = (value: number, digits: number) => value.toString(16).padStart(digits, '0');

test('bytes without frames are refused', async () => {
  await expect(openMp3(noise(100_000))).rejects.toThrow('there are no frames');
});

describeWithPrograms(['ffmpeg'], 'beside FFmpeg', () => {
  test.each([
    ['a constant rate', 2, 44100, '-b:a 128k'],
    ['a variable rate', 2, 48000, '-q:a 4'],
    ['mono', 1, 32000, '-b:a 320k'],
    ['MPEG-2', 2, 22050, '-q:a 6'],
    ['MPEG-2 with the smallest frames', 2, 24000, '-b:a 8k'],
    ['MPEG-2.5', 1, 8000, '-b:a 16k'],
  ])('%s has the length of its source, and seeks exactly', async (_name, channels, sampleRate, flags) => {
    const file = encoded(sound(200_003, channels, sampleRate), 'mp3', flags);
    const [audio, warnings] = await open(file);
    expect([audio, warnings]).toMatchObject([{ format: 'mp3', channels, sampleRate, sampleCount: 200_003 }, []]);
    const samples = await readSamples(audio);
    expectSameSamples(samples, decodeWithFfmpeg(file), 1);
    await expectExactRanges(audio, samples);
  });

  test.each([
    ['Layer III from a pipe', 2, 44100, '-f mp3'],
    ['Layer II', 2, 48000, '-f mp2'],
    ['Layer II of MPEG-2, with checksums', 1, 16000, '-c:a libtwolame -b:a 64k -error_protection 1 -f mp2'],
  ])('%s is not trimmed', async (_name, channels, sampleRate, flags) => {
    const file = encoded(sound(100_000, channels, sampleRate), '-', flags);
    const [audio, warnings] = await open(file);
    const samples = await readSamples(audio);
    expectSameSamples(samples, decodeWithFfmpeg(file, '-c:a', flags.endsWith('mp2') ? 'mp2float' : 'mp3float'), 1);
    await expectExactRanges(audio, samples);
    expect(warnings).toEqual([]);
  });

  test.each([1, 47, 1152, 1153, 2000])('a sound of %i samples keeps its length', async (length) => {
    const file = encoded(sound(length), 'mp3');
    expectSameSamples(await readSamples(await openMp3(file)), decodeWithFfmpeg(file), 1);
  });

  describe('tags and damage', () => {
    const source = sound(60_000, 2, 48000);
    const FRAME_BYTES = 384;
    let file: Buffer, bare: Buffer, samples: Int16Array;
    beforeAll(async () => {
      file = encoded(source, 'mp3', '-b:a 128k -id3v2_version 0');
      bare = file.subarray(FRAME_BYTES);
      samples = await readSamples(await openMp3(file));
    });

    test.each(['3', '4'])("FFmpeg's TXXX of version %s gives the loop", async (version) => {
      const flags = `-id3v2_version ${version} -metadata LOOPSTART=1000 -metadata LoopLength=59000`;
      expect((await openMp3(encoded(source, 'mp3', flags))).loop).toEqual({ start: 1000, end: 60_000 });
    });

    const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
    const picture = noise(2_000_000);
    test.each([
      [
        'version 2',
        () =>
          id3v2(2, [
            ['PIC', picture],
            ['TXX', join8('\0LOOPSTART\x0077')],
          ]),
      ],
      [
        'UTF-16',
        () =>
          id3v2(3, [
            ['APIC', picture],
            ['TXXX', join8([1], utf16('loop_start\0'), utf16('77'))],
          ]),
      ],
      [
        'stuffing',
        () =>
          id3v2(
            3,
            [
              ['APIC', picture],
              ['TXXX', join8([1], utf16('LOOPSTART\0'), utf16('77'))],
            ],
            true,
          ),
      ],
      [
        'two tags and padding',
        () =>
          join8(
            id3v2(4, [['APIC', picture]]),
            id3v2(4, [['TXXX', join8('\x03LOOPSTART\x0077\0')]]),
            new Uint8Array(999),
          ),
      ],
    ])('ID3v2 with a picture and %s gives the loop, and tags at the end are left out', async (_name, tag) => {
      const [audio, warnings] = await open(join8(tag(), file, apeTag(bare.subarray(0, 5000)), ID3V1));
      expect([audio.loop, warnings]).toEqual([{ start: 77, end: 60_000 }, []]);
      expectSameSamples(await readSamples(audio), samples);
    });

    test('iTunSMPB trims a file that has no info frame, unless its numbers are those of another file', async () => {
      const total = (bare.length / FRAME_BYTES) * 1152;
      const tagged = (delay: number, padding: number) =>
        join8(
          id3v2(2, [
            [
              'COM',
              join8(`\0engiTunSMPB\0 00000000 ${hex(delay, 8)} ${hex(padding, 8)} ${hex(60_000, 16)} 00000000\0`),
            ],
          ]),
          bare,
        );
      const trimmed = await readSamples(await openMp3(tagged(576, total - 60_576)));
      expectSameSamples(trimmed, samples);
      expect(snrDb(source.samples, trimmed)).toBeGreaterThan(15);
      expect((await openMp3(tagged(2112, 352))).sampleCount).toBe(total);
    });

    test('joined files are read to the end', async () => {
      const [audio, warnings] = await open(join8(file, ID3V1, id3v2(3, [['TIT2', noise(50)]]), file));
      const frames = bare.length / FRAME_BYTES;
      expect([audio.sampleCount, warnings]).toEqual([2 * frames * 1152 - 1105, []]);
      expectSameSamples(await readSamples(audio, frames * 1152, frames * 1152 + 60_000), samples, 1);
    });

    test.each([
      ['between frames', () => file.subarray(0, 21 * FRAME_BYTES), 20 * 1152 - 1105],
      ['inside a frame', () => file.subarray(0, 21 * FRAME_BYTES + 100), 20 * 1152 - 1105],
      ['without an info frame', () => bare.subarray(0, 20 * FRAME_BYTES + 100), 20 * 1152],
      ['and filled with zeros', () => join8(bare.subarray(0, 20 * FRAME_BYTES), new Uint8Array(9000)), 20 * 1152],
    ])('a file that is cut %s gives its whole frames and a warning', async (_name, cut, sampleCount) => {
      const [audio, warnings] = await open(cut());
      expectSameSamples(
        (await readSamples(audio)).subarray(-2 * (20 * 1152 - 1105)),
        samples.subarray(0, 2 * (20 * 1152 - 1105)),
      );
      expect([audio.sampleCount, ...warnings]).toEqual([sampleCount, expect.stringContaining('cut short')]);
    });

    test('a file without its start is read from its first frame, with a warning', async () => {
      const [audio, warnings] = await open(bare.subarray(10 * FRAME_BYTES - 100));
      expect(warnings).toEqual([expect.stringContaining('skipped 100 bytes')]);
      expectSameSamples(
        await readSamples(audio, 5 * 1152, 6 * 1152),
        samples.subarray(2 * (15 * 1152 - 1105), 2 * (16 * 1152 - 1105)),
        1,
      );
    });

    test('a hole, a change of rate and a file that ends in its tag are refused', async () => {
      await expect(openMp3(patched(file, 5000, noise(1000)))).rejects.toMatchObject({
        code: 'malformed',
        offset: 14 * FRAME_BYTES,
      });
      await expect(openMp3(join8(file, encoded(sound(9000), 'mp3')))).rejects.toThrow(
        'at 48000 Hz to Layer III with 2 channels at 44100 Hz',
      );
      await expect(openMp3(id3v2(3, [['APIC', picture]]).subarray(0, 9000))).rejects.toMatchObject({
        code: 'truncated',
      });
    });
  });
});
