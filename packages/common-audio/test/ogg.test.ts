import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { openOgg } from '@crikit/common-audio';
import { readSamples } from '@crikit/core';
import {
  decodeWithFfmpeg,
  describeWithPrograms,
  expectSameSamples,
  ffmpeg,
  patched,
  runProgram,
  snrDb,
  temporaryFolder,
  warningsOf,
} from '@crikit/testing';
import { encoded, expectExactRanges, ID3V1, join8, slowCrc, sound } from './files.js';

const open = (file: Uint8Array) => warningsOf((options) => openOgg(file, options));

function pagesOf(file: Buffer): Buffer[] {
  const pages: Buffer[] = [];
  for (let at = 0; at < file.length; at += pages.at(-1).length) {
    const size = file.subarray(at + 27, at + 27 + file[at + 26]).reduce((sum, length) => sum + 1 + length, 27);
    pages.push(Buffer.from(file.subarray(at, at + size)));
  }
  return pages;
}

/** A file whose pages were changed, with their checksums put right. */
function edited(file: Buffer, edit: (page: Buffer, index: number) => unknown): Buffer {
  const pages = pagesOf(file);
  pages.forEach(edit);
  for (const page of pages) page.writeUInt32LE(slowCrc(page.fill(0, 22, 26), 32, 0x04c11db7), 22);
  return join8(...pages);
}

/** The same packets on pages of three segments, so that many run over several pages. */
function repaged(file: Buffer): Buffer {
  const pages = pagesOf(file).flatMap((page) => {
    const parts: Buffer[] = [];
    for (let segment = 0, at = 27 + page[26]; segment < page[26]; segment += 3) {
      const sizes = page.subarray(27 + segment, 27 + Math.min(segment + 3, page[26]));
      const part = join8(
        page.subarray(0, 26),
        [sizes.length],
        sizes,
        page.subarray(at, (at += sizes.reduce((sum, size) => sum + size))),
      );
      if (segment > 0) part[5] = (part[5] & 4) | Number(page[26 + segment] === 255);
      if (at < page.length) part.fill(255, 6, 14)[5] &= 3;
      parts.push(part);
    }
    return parts;
  });
  return edited(join8(...pages), (page, index) => page.writeUInt32LE(index, 18));
}

const shifted = (file: Buffer, samples: number) =>
  edited(
    file,
    (page) => page.readBigInt64LE(6) > 0n && page.writeBigInt64LE(page.readBigInt64LE(6) + BigInt(samples), 6),
  );

describeWithPrograms(['ffmpeg', 'sox'], 'beside other programs', () => {
  const LENGTH = 150_001;

  test.each([
    ['vorbis', 2, 44100, '-c:a libvorbis'],
    ['vorbis', 1, 8000, '-c:a libvorbis -q:a 0'],
    ['vorbis', 2, 48000, '-c:a libvorbis -q:a 10 -page_duration 1'],
    ['vorbis', 2, 44100, '-c:a libvorbis -b:a 48k -minrate 48k -maxrate 48k'],
    ['opus', 2, 48000, '-c:a libopus'],
    ['opus', 1, 48000, '-c:a libopus -b:a 12k -application voip -frame_duration 60'],
    ['opus', 2, 48000, '-c:a libopus -frame_duration 2.5'],
    ['opus', 1, 48000, '-c:a libopus -b:a 256k -frame_duration 120'],
    ['flac', 2, 44100, '-c:a flac'],
  ])(
    '%s with %i channels at %i Hz (%s) has the length of its source, and seeks exactly',
    async (codec, channels, sampleRate, flags) => {
      const file = encoded(
        sound(LENGTH, channels, sampleRate),
        'ogg',
        `${flags} -metadata LOOPSTART=10 -metadata loopend=9000`,
      );
      const [audio, warnings] = await open(file);
      expect([audio, warnings]).toMatchObject([
        { channels, sampleRate, sampleCount: LENGTH, loop: { start: 10, end: 9000 }, details: { codec } },
        [],
      ]);
      const samples = await readSamples(audio);
      if (codec === 'opus') expect(snrDb(decodeWithFfmpeg(file, '-c:a', 'libopus'), samples)).toBeGreaterThan(60);
      else expectSameSamples(samples, decodeWithFfmpeg(file), codec === 'flac' ? 0 : 1);
      await expectExactRanges(audio, samples);
      await expectExactRanges(await openOgg(repaged(file)), samples);
    },
  );

  test.each([1, 100, 3000, LENGTH])("libvorbis's own pages of %i samples read as in sox", async (length) => {
    const input = new Uint8Array(sound(length).samples.buffer);
    const file = runProgram('sox', '-t s16 -r 44100 -c 2 - -t ogg -'.split(' '), { input });
    const expected = new Int16Array(
      new Uint8Array(runProgram('sox', '-D -t ogg - -t s16 -'.split(' '), { input: file })).buffer,
    );
    expect(expected).toHaveLength(2 * length);
    expectSameSamples(await readSamples(await openOgg(file)), expected, 1);
  });

  describe.each(['libvorbis', 'libopus'])('%s', (codec) => {
    test.each([
      ['3.0', 'FL FR FC'],
      ['quad', 'FL FR BL BR'],
      ['5.0', 'FL FR FC BL BR'],
      ['5.1', 'FL FR FC LFE BL BR'],
      ['6.1', 'FL FR FC LFE BC SL SR'],
      ['7.1', 'FL FR FC LFE BL BR SL SR'],
    ])("%s comes in WAV's order", async (layout, speakers) => {
      const file = encoded(sound(60_000, speakers.split(' ').length, 48000), 'ogg', `-c:a ${codec}`, layout);
      const audio = await openOgg(file);
      expect(audio.speakers.join(' ')).toBe(speakers);
      expect(snrDb(await readSamples(audio), decodeWithFfmpeg(file))).toBeGreaterThan(50);
    });
  });

  test("Opus's gain is applied", async () => {
    const file = edited(
      encoded(sound(9000, 2, 48000), 'opus'),
      (page, index) => index === 0 && page.writeInt16LE(-1500, 28 + 16),
    );
    expect(snrDb(decodeWithFfmpeg(file), await readSamples(await openOgg(file)))).toBeGreaterThan(50);
  });

  test("Opus's loop is counted at 48,000 Hz, with a note if its source had another rate", async () => {
    const notes: string[] = [];
    const audio = await openOgg(encoded(sound(9000, 1, 24000), 'opus', '-metadata LOOPSTART=12000'), {
      onNote: (note) => notes.push(note),
    });
    expect([audio.loop, ...notes]).toEqual([{ start: 12_000, end: 18_000 }, expect.stringContaining('24000 Hz')]);
  });

  test('Speex and Theora are named, and sound beside video is read', async () => {
    await expect(openOgg(encoded(sound(9000, 1, 16000), 'spx'))).rejects.toMatchObject({
      code: 'unsupported',
      reason: expect.stringContaining('Speex'),
    });
    const video = '-f lavfi -i testsrc=d=2:s=64x64 -c:v libtheora';
    await expect(openOgg(ffmpeg(...video.split(' '), '-f', 'ogg', '-'))).rejects.toThrow('Theora');
    const file = encoded(sound(LENGTH), 'ogv', `${video} -c:a libvorbis`);
    const [audio, warnings] = await open(file);
    await expectExactRanges(audio, await readSamples(await openOgg(encoded(sound(LENGTH), 'ogg', '-c:a libvorbis'))));
    expect(warnings).toEqual([]);
  });

  test('the loop is found behind a picture', async () => {
    const path = join(temporaryFolder(), 'tags');
    writeFileSync(path, `;FFMETADATA1\nMETADATA_BLOCK_PICTURE=${'A'.repeat(500_000)}\nLOOPSTART=10\n`);
    expect((await openOgg(encoded(sound(9000), 'ogg', `-i ${path} -map_metadata 1`))).loop).toEqual({
      start: 10,
      end: 9000,
    });
  });

  describe('granule positions and damage', () => {
    let file: Buffer, pages: Buffer[], samples: Int16Array;
    beforeAll(async () => {
      file = encoded(sound(LENGTH), 'ogg', '-c:a libvorbis -page_duration 200000');
      pages = pagesOf(file);
      samples = await readSamples(await openOgg(file));
    });

    test('a stream that starts late is not padded, and one that starts early is trimmed', async () => {
      expectSameSamples(await readSamples(await openOgg(shifted(file, 5_000_000_000))), samples);
      await expectExactRanges(await openOgg(shifted(file, -700)), samples.subarray(1400));
    });

    test('a recording that joins a broadcast is read from there, with a warning', async () => {
      const [audio, warnings] = await open(join8(...pages.toSpliced(2, 3)));
      expectSameSamples(await readSamples(audio), samples.subarray(-2 * audio.sampleCount));
      expect(warnings).toEqual([expect.stringContaining('begins with page 5')]);
    });

    test('a tag behind the last page is ignored', async () => {
      expect(await open(join8(file, ID3V1))).toMatchObject([{ sampleCount: LENGTH }, []]);
    });

    test.each([0, 100])(
      'a file that is cut %i bytes into a page gives its whole pages and a warning',
      async (extra) => {
        const [audio, warnings] = await open(join8(...pages.slice(0, 6), pages[6].subarray(0, extra)));
        expectSameSamples(await readSamples(audio), samples.subarray(0, 2 * Number(pages[5].readBigInt64LE(6))));
        expect(warnings).toEqual([expect.stringContaining('cut short')]);
      },
    );

    test('a file that is cut in its headers, a damaged or missing page and a chain are refused', async () => {
      for (const size of [20, 70, pages[0].length + pages[1].length]) {
        await expect(openOgg(file.subarray(0, size))).rejects.toMatchObject({ code: 'truncated' });
      }
      const offset = join8(...pages.slice(0, 5)).length;
      await expect(openOgg(patched(file, offset + 99, [~file[offset + 99]]))).rejects.toMatchObject({
        offset,
        reason: expect.stringContaining('page 5 fails its checksum'),
      });
      await expect(openOgg(join8(...pages.toSpliced(5, 1)))).rejects.toThrow('page 5 is missing');
      await expect(openOgg(join8(file, file))).rejects.toMatchObject({
        code: 'unsupported',
        reason: expect.stringContaining('chained'),
      });
    });
  });
});
