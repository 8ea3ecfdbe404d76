import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { createSfd, openSfd } from '@crikit/sfd';
import {
  corpusBytes,
  describeWithCorpus,
  describeWithPrograms,
  expectSameBytes,
  ffmpeg,
  runProgram,
  temporaryFolder,
} from '@crikit/testing';
import { sfa, packetsOf, stampsOf, streamsOf, replace } from './movies.js';

describeWithPrograms(['ffmpeg', 'ffprobe'], 'video from FFmpeg', () => {
  const cases = ['mpeg1video', 'mpeg2video'].flatMap((codec) =>
    [
      [24000, 1001],
      [25, 1],
      [30000, 1001],
    ].map((rate) => [codec, ...rate]),
  );

  test.each(cases)(
    '%s at %i/%i is found, decodes, comes back unchanged and is stamped in its display order',
    async (codec, frames, seconds) => {
      const folder = temporaryFolder();
      const probe = (name, bytes, ...args) => {
        writeFileSync(join(folder, name), bytes);
        return JSON.parse(runProgram('ffprobe', ['-v', 'error', '-of', 'json', ...args, join(folder, name)]));
      };
      const source = `testsrc2=size=176x144:rate=${frames}/${seconds},noise=alls=20:allf=t`;
      const stream = ffmpeg(
        '-f',
        'lavfi',
        '-i',
        source,
        '-frames:v',
        '50',
        '-c:v',
        codec,
        '-bf',
        '2',
        '-g',
        '9',
        '-q:v',
        '6',
        '-f',
        codec,
        '-',
      );
      const audio = [
        await sfa(88_200),
        ffmpeg('-f', 'lavfi', '-i', 'sine=r=48000:d=2', '-ac', '2', '-b:a', '448k', '-f', 'ac3', '-'),
      ];
      const file = await createSfd({ video: [stream], audio });

      const found = probe('a.sfd', file, '-count_frames', '-show_streams').streams;
      expect(found.map((one) => one.codec_name).sort()).toEqual(['ac3', 'adpcm_adx', codec]);
      expect(found.find((one) => one.codec_name === codec).nb_read_frames).toBe('50');
      expectSameBytes(ffmpeg('-i', join(folder, 'a.sfd'), '-an', '-c', 'copy', '-f', codec, '-'), stream);
      expect(Object.values(await streamsOf(file))).toEqual([...audio, stream]);
      expect(stampsOf(file, 0xc1)[7][0]).toBe(7 * 0xca8);

      // FFmpeg lists frames as it shows them, each with the place of its bytes.
      const shown = probe('a.mpv', stream, '-show_frames').frames.map((frame) =>
        Buffer.from(stream).indexOf(Uint8Array.of(0, 0, 1, 0), Number(frame.pkt_pos)),
      );
      const coded = shown.toSorted((a, b) => a - b);
      const timeOf = (order, start) => (order.indexOf(start) * 90_000 * seconds) / frames;
      packetsOf(file, 0xe0).forEach(({ header }, at) => {
        const start = coded.find((offset) => Math.floor(offset / 0x7e2) === at);
        expect(header.presentation === undefined).toBe(start === undefined);
        if (header.presentation)
          expect(Math.abs(header.presentation.ticks - timeOf(shown, start))).toBeLessThanOrEqual(0.5);
        if (header.decoding) expect(Math.abs(header.decoding.ticks - timeOf(coded, start))).toBeLessThanOrEqual(0.5);
      });
    },
  );
});

describeWithCorpus('beside another muxer', () => {
  test('the system packs and the first data packs are the same bytes', async () => {
    const [ours, theirs] = [
      await createSfd({
        video: [corpusBytes('made/movie.m1v')],
        audio: ['sfa', 'ac3'].map((kind) => corpusBytes(`made/movie.${kind}`)),
      }),
      corpusBytes('made/movie_v2_ac3.sfd'),
    ];
    for (const [start, end] of [
      [0, 0x1000],
      [0x1800, 0x5000],
    ])
      expectSameBytes(ours.subarray(start, end), theirs.subarray(start, end));
  });

  test('a movie without pack headers takes a new sound and keeps its video', async () => {
    const file = corpusBytes('sfd/crytools_sofdec2_example.sfd');
    const edited = await replace(file, 0, await sfa(200_000));
    expectSameBytes((await streamsOf(edited))['0xE0'], (await streamsOf(file))['0xE0']);
    expect((await openSfd(edited)).details).toMatchObject({ packSize: null, sofdecVersion: 2 });
  });
});
