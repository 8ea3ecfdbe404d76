import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { describeWithPrograms, ffmpeg, OPEN_GROUP, runProgram, syntheticVideo, temporaryFolder } from '@crikit/testing';
import { scanVideo, videoCodecOf } from '@crikit/video';
import fc from 'fast-check';
import { findStartCodes, findStartCodesPlainly } from '../src/start-codes.js';

test('the search for start codes equals its twin', () => {
  const bytes = fc
    .array(fc.constantFrom(0, 0, 0, 1, 2), { minLength: 70, maxLength: 300 })
    .map((values) => Uint8Array.from(values));
  fc.assert(
    fc.property(bytes, (some) =>
      expect(findStartCodes(some, some.length - 2)).toEqual(findStartCodesPlainly(some, some.length - 2)),
    ),
    { seed: 13 },
  );
});

test("zeros may come before the first start code, as CRI's encoder leaves them", async () => {
  const video = Buffer.concat([Buffer.alloc(64), syntheticVideo({ groups: [OPEN_GROUP] })]);
  const { codec, pictures } = await scanVideo(video);
  expect([codec, pictures.length, pictures[0].offset]).toEqual(['mpeg1', 6, 0]);
});

test('what is not video is told so', async () => {
  for (const bytes of [
    new Uint8Array(),
    new Uint8Array(99),
    Buffer.from('\0\0\x01\xba', 'latin1'),
    Buffer.from('DKIF\0\0 \0VP80'),
  ]) {
    expect(videoCodecOf(bytes)).toBeUndefined();
    expect(await scanVideo(bytes)).toBeNull();
  }
});

describeWithPrograms(['ffmpeg', 'ffprobe'], 'as FFmpeg reads it', () => {
  test.each([
    ['mpeg1', '-c:v mpeg1video -bf 2 -f mpeg1video', true],
    ['mpeg2', '-c:v mpeg2video -f mpeg2video', false],
    ['h264', '-c:v libx264 -slices 3 -f h264', true],
    ['h264', '-c:v libx264 -profile:v baseline -aud 1 -f h264', false],
    ['h264', '-c:v libx264 -flags +ildct -x264-params cqm=jvt -bf 0 -f h264', false],
    ['vp9', '-c:v libvpx-vp9 -cpu-used 8 -f ivf', undefined],
  ])('%s by %s', async (codec, flags, hasBPictures) => {
    const bytes = ffmpeg(...`-f lavfi -i testsrc2=200x116:rate=24:d=1 -pix_fmt yuv420p -g 9 ${flags} -`.split(' '));
    const path = join(temporaryFolder(), 'video');
    writeFileSync(path, bytes);
    const { packets } = JSON.parse(
      runProgram('ffprobe', ['-v', 'error', '-show_packets', '-of', 'json', path]).toString(),
    );
    const video = await scanVideo(bytes);
    expect([video.codec, video.width, video.height, video.frameRate, video.hasBPictures]).toEqual([
      codec,
      200,
      116,
      24,
      hasBPictures,
    ]);
    expect(video.pictures.map(({ offset, isKey }, at) => [at && offset, isKey])).toEqual(
      packets.map(({ pos, flags: marks }, at) => [at && Number(pos), marks.startsWith('K')]),
    );
  });
});
