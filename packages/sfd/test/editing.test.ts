import { describe, expect, test } from '@jest/globals';
import { toSource } from '@crikit/core';
import { createSfd, openSfd, verifySfd } from '@crikit/sfd';
import { bytesOf, expectSameBytes, OPEN_GROUP, patched, syntheticVideo, warningsOf } from '@crikit/testing';
import { PackWriter } from '../src/mux/packs.js';
import { sfa, video, parse, packetsOf, streamsOf, replace, repack } from './movies.js';

describe('editing', () => {
  const original = async () => {
    const file = await createSfd({ video: [video], audio: [await sfa(17_640)] });
    const tags = patched(patched(file.subarray(0x1000, 0x1800), 0x20, Buffer.from('CRITAGS and more')), 0x12, [1]);
    const moved = Buffer.concat([file.subarray(0, 0x1800), tags, file.subarray(0x1800)]);
    for (let pack = 0x2000; pack < moved.length - 0x800; pack += 0x800)
      if (moved[pack + 15] === 0xc0) moved[pack + 15] = 0xc3;
    return patched(patched(moved, 0x18, [0xc3]), 0x1198, [0xc3]);
  };

  test('replacing a stream with itself changes no header pack', async () => {
    const file = await original();
    const [edited, warnings] = await warningsOf(async (options) =>
      replace(file, 0, (await streamsOf(file))['0xC3'], options),
    );
    expectSameBytes(edited.subarray(0, 0x2000), file.subarray(0, 0x2000));
    expect([await streamsOf(edited), warnings]).toEqual([await streamsOf(file), []]);
  });

  test('other streams change only the fields that describe them, with warnings', async () => {
    const file = await original();
    const streams = {
      video: [syntheticVideo({ groups: [OPEN_GROUP], width: 640, frameRateCode: 3 })],
      audio: [await sfa(17_640), await sfa(99)],
    };
    const [edited, warnings] = await warningsOf((options) => createSfd(streams, { ...options, like: file }));
    expect(warnings.map((warning) => /the ([a-z ]+?) (of|differs)/.exec(warning)[1])).toEqual([
      'track count',
      'picture size',
      'frame rate',
      'duration',
    ]);
    expect(Object.keys(await streamsOf(edited))).toEqual(['0xC0', '0xC3', '0xE0']);
    expectSameBytes(edited.subarray(0x1800, 0x2000), file.subarray(0x1800, 0x2000));
    expect(parse(edited).information.version1).toMatchObject({
      totals: { numAudioStreams: 2, numFrames: 6, longestVideo: 240, longestAudio: 400 },
    });
    expect((await openSfd(edited)).details.muxRate).toBe((await openSfd(file)).details.muxRate);
    expect(await verifySfd(edited)).toEqual([]);
  });

  const oddForms = {
    'CRITAGS and other ids': original,
    'a leading block': async () =>
      Buffer.concat([Buffer.concat([Buffer.from('Sofdec Stream')], 0x800), await original()]),
    'packs of 4,096 bytes with MPEG-2 headers': async () => {
      const writer = new PackWriter({ packBytes: 4096, packHeader: 2, packetHeader: 2, muxRate: 5000 }, 0);
      const parts = [
        [0xc0, await sfa(999)],
        ...[0, 1, 2, 3, 4, 5, 6, 7].map((at) => [0xe0, video.subarray(4000 * at, 4000 * at + 4000)]),
      ];
      return Buffer.concat(parts.map(([id, bytes]) => writer.dataPack(id, null, bytes).slice()));
    },
  };

  test.each(Object.keys(oddForms))(
    'a movie with %s packs again byte for byte, and takes a new sound in its own style',
    async (name) => {
      const file = await oddForms[name]();
      expectSameBytes(await repack(file), file);
      const dub = await sfa(30_000);
      const edited = await repack(file, ([first, second]) => [{ ...first, source: toSource(dub) }, second]);
      expect(Object.values(await streamsOf(edited))).toEqual([dub, video]);
      expect((await openSfd(edited)).details.packSize).toBe((await openSfd(file)).details.packSize);
      expect(packetsOf(edited, 0xe0)[0].header.isMpeg2).toBe(name.includes('MPEG-2'));
    },
  );
});

describe('bad input', () => {
  test.each([
    ['start code', 3, [0x55]],
    ['packet start code', 12, [7]],
    ['length that is too short', 16, [1]],
    ['length that swallows the next pack', 16, [0x0f]],
  ])('a pack with a damaged %s is skipped, and reading picks up at the next', async (_name, offset, bytes) => {
    const [{ entries }, warnings] = await warningsOf(async (options) =>
      openSfd(patched(await createSfd({ video: [video] }), 0x2000 + offset, bytes), options),
    );
    expectSameBytes(
      await bytesOf(entries[0].source),
      Buffer.concat([video.subarray(0, 2 * 0x7e2), video.subarray(3 * 0x7e2)]),
    );
    expect(warnings).toEqual([expect.stringMatching(/skipped a damaged pack \(at offset 0x200/)]);
  });

  test.each([
    ['an MP4 file', Buffer.from('\0\0\0\x18ftypisom'), '-c:v mpeg1video'],
    ['an MPEG program stream', Uint8Array.of(0, 0, 1, 0xba, 0x21), '-c:v copy'],
  ])('%s as video gets the FFmpeg command', async (kind, input, command) => {
    await expect(createSfd({ video: [input] })).rejects.toThrow(new RegExp(`${kind}.*ffmpeg -i INPUT -an ${command}`));
  });

  test.each([
    [0x106b, Buffer.from('v'), /does not contain "Ver."/],
    [0x1038, Buffer.from('\x01\x08\0\0\0\0\0\0'.padEnd(40) + 'Ver.1.09'.padEnd(32)), /version is 1.09/],
    [0x1020, [0], /no information pack/],
    [0x10b1, [5], /counts 1 video and 5 audio/],
    [0x1816, [9], /wrong time stamp/],
    [0x2805, [9], /clock reference runs backwards/],
  ])('verifying finds a fault at %i', async (offset, bytes, fault) => {
    const file = await createSfd({ video: [video], audio: [await sfa(17_640)] });
    expect(await verifySfd(patched(file, offset, bytes))).toContainEqual(expect.stringMatching(fault));
  });
});
