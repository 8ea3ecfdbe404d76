import { readdirSync, statSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { isAiff, isFlac, isMp3, isOgg } from '@crikit/common-audio/internal';
import { toSource } from '@crikit/core';
import { corpusBytes, corpusPath, describeWithCorpus, describeWithPrograms } from '@crikit/testing';
import { encoded, ID3V1, id3v2, join8, noise, sound } from './files.js';

async function formatsOf(file: Uint8Array): Promise<string> {
  const found: string[] = [];
  for (const [id, matches] of Object.entries({ aiff: isAiff, flac: isFlac, mp3: isMp3, ogg: isOgg })) {
    if (await matches(file.subarray(0, 4096), toSource(file))) found.push(id);
  }
  return found.join();
}

const TAG = id3v2(3, [['APIC', noise(100_000)]]);

test('data that only starts as MP3 does is not taken for it', async () => {
  const files = [
    ...Array.from({ length: 300 }, (_none, seed) => join8([0xff, 0xfb, 0x90, 0], noise(5000, seed))),
    join8([0xff, 0xfb, 0x90, 0], noise(413)),
    join8('\xff\xfb\x94\0'.repeat(2000)),
    join8(TAG, noise(100_000)),
    join8('ID3'),
    join8(),
  ];
  for (const file of files) expect(await formatsOf(file)).toBe('');
});

describeWithPrograms(['ffmpeg'], "FFmpeg's files", () => {
  test.each([
    ['aiff', 'aiff', ''],
    ['aiff', 'aiff', '-c:a pcm_f32be'],
    ['ogg', 'opus', ''],
    ['flac', 'flac', ''],
    ['mp3', 'mp3', '-id3v2_version 0'],
    ['mp3', 'mp2', ''],
  ])('%s is told from the others (%s %s)', async (id, extension, flags) => {
    const file = encoded(sound(9000), extension, flags);
    expect(await formatsOf(file)).toBe(id);
    if (id === 'flac' || id === 'mp3') expect(await formatsOf(join8(TAG, file))).toBe(id);
  });

  test('the shortest MP3 is one, and AAC behind a tag is not', async () => {
    expect(await formatsOf(join8(encoded(sound(1), 'mp3', '-id3v2_version 0'), ID3V1))).toBe('mp3');
    expect(await formatsOf(join8(TAG, encoded(sound(90_000), 'aac')))).toBe('');
  });
});

describeWithCorpus('game data', () => {
  test('is not MP3 from any byte on', async () => {
    const names = readdirSync(corpusPath('.'), { recursive: true, encoding: 'utf8' });
    const files = names.filter(
      (name) => /^(adx|aud|hca|wav)\//.test(name) && statSync(corpusPath(name)).size < 500_000,
    );
    const taken: string[] = [];
    let tries = 0;
    for (const name of files) {
      const file = corpusBytes(name);
      for (let at = file.indexOf(0xff); at >= 0; at = file.indexOf(0xff, at + 1), tries++) {
        if (await isMp3(file.subarray(at, at + 4096), toSource(file.subarray(at)))) taken.push(`${name} ${at}`);
      }
    }
    expect([tries > 10_000, taken]).toEqual([true, []]);
  });
});
