import { createHash } from 'node:crypto';
import { expect, test } from '@jest/globals';
import { collectBytes } from '@crikit/core';
import { encodeHca } from '@crikit/hca-encoder';
import {
  corpusBytes,
  describeWithCorpus,
  describeWithPrograms,
  expectSameBytes,
  ffmpeg,
  readUsmPlainly,
  seededRandom,
} from '@crikit/testing';
import { decryptUsm, encryptUsm, openUsm } from '@crikit/usm';
import { maskBytesOf, pictureMasker, soundMasker } from '../src/mask/mask.js';
import { adxOf, replaced, sound, streamOf, usmOf } from './movies.js';

const random = seededRandom(16);
const randomKey = () =>
  String((BigInt(Math.floor(random() * 2 ** 28)) << 28n) | BigInt(Math.floor(random() * 2 ** 28)));
const masked = (movie, key) => collectBytes((sink) => encryptUsm(movie, sink, { key }));
const unmasked = (movie, options = {}) => collectBytes((sink) => decryptUsm(movie, sink, options));

test('the masks are those of WannaCRI', () => {
  const mask = maskBytesOf(0x123456789abcden);
  const digests = [pictureMasker(mask, 'on'), soundMasker(mask)].map((masker) => {
    const payload = new Uint8Array(700).map((_byte, at) => (at * at) >> 3);
    masker(payload);
    return createHash('sha256').update(payload).digest('hex').slice(0, 16);
  });
  expect(digests).toEqual(['9d39370b0d35ef19', '4e8fa6a7163c44a2']);
});

describeWithCorpus("CRI's movies", () => {
  test.each(['android_video_only', 'cri_logo_alpha', 'sample_subtitles'])(
    '%s comes back from a random key',
    async (name) => {
      const file = corpusBytes(`../corpus-adx2/usm/${name}.usm`);
      expect((await openUsm(file)).details.masked).toBe(false);
      expectSameBytes(await unmasked(await masked(file, randomKey())), file);
    },
  );
});

describeWithPrograms(['ffmpeg'], 'made movies', () => {
  const film = (source, seconds, flags) =>
    ffmpeg(...`-f lavfi -i ${source}=s=160x120:r=25 -t ${seconds} -pix_fmt yuv420p ${flags} -`.split(' '));
  const VP9 = '-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -b:v 400k -f ivf';
  const FILLED = '-b:v 300k -minrate 300k -maxrate 300k -bufsize 300k';

  test.each([
    ['testsrc2', 1, '-f mpeg1video'],
    ['smptebars', 1, `${FILLED} -f mpeg1video`],
    ['testsrc2', 1, '-f h264'],
    ['smptebars', 1, `${FILLED} -nal-hrd cbr -f h264`],
    ['testsrc2', 30, VP9],
  ])('the video alone gives the key: %s for %d s by %s', async (...shape) => {
    const file = await usmOf({ video: [film(...shape)] });
    expect((await openUsm(file)).details.masked).toBe(false);
    for (const key of ['1', randomKey()]) expect((await openUsm(await masked(file, key))).key).toBe(key);
  });

  test('a video that is too short to tell is withheld until its key is given', async () => {
    const [video, key] = [film('testsrc2', 1, VP9), randomKey()];
    const file = await masked(await usmOf({ video: [video] }), key);
    for (const keys of [[], [randomKey()]]) {
      const [{ damage, source }] = (await openUsm(file, { keys })).entries;
      expect([damage.code, source.size]).toEqual(['key', 0]);
      await expect(unmasked(file, { keys })).rejects.toThrow(/is masked/);
    }
    expectSameBytes(await streamOf(file, '@SFV0', { keys: [key] }), video);
  });

  test.each([
    ['ADX', () => adxOf(22050)],
    ['HCA', () => encodeHca(sound(100_000))],
  ])('%s beside it tells the key', async (_codec, audio) => {
    const file = await usmOf({ video: [film('testsrc2', 1, VP9)], audio: [await audio()] });
    expectSameBytes(await unmasked(await masked(file, randomKey())), file);
  });

  test('a dub is masked like what it replaces', async () => {
    const file = await usmOf({ video: [film('testsrc2', 1, '-f mpeg1video')], audio: [await adxOf(22050)] });
    const [key, dub] = [randomKey(), await adxOf(22050, 2)];
    expectSameBytes(
      await replaced(await masked(file, key), '@SFA0', dub),
      await masked(await replaced(file, '@SFA0', dub), key),
    );
  });

  test('padding that another muxer masked with its payload gives the key, and is kept so', async () => {
    const [video, key] = [film('testsrc2', 1, VP9), randomKey()];
    const file = await usmOf({ video: [video] });
    const mask = pictureMasker(maskBytesOf(BigInt(key)), 'on');
    for (const { start, size } of readUsmPlainly(file)['@SFV0'].chunks)
      mask(file.subarray(start + 32, start + 32 + 32 * Math.ceil(size / 32)));
    expectSameBytes(await streamOf(file, '@SFV0'), video);
    expectSameBytes(await replaced(file, '@SFV0', video), file);
  });
});
