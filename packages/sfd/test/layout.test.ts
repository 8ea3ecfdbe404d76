import { describe, expect, test } from '@jest/globals';
import { createSfd, openSfd, verifySfd } from '@crikit/sfd';
import { patched } from '@crikit/testing';
import fc from 'fast-check';
import { fullVideoPackPayload } from '../src/demux/full-video-pack.js';
import { sfa, video, parse, packetsOf } from './movies.js';

describe('the layout, as the schema reads it', () => {
  test('header packs, mux rate and clock', async () => {
    const file = await createSfd({ video: [video], audio: [await sfa(9000, 2, 48000), await sfa(900, 1, 24000)] });
    const { units } = parse(file).stream;
    const packs = units.flatMap(({ packHeader }) => packHeader ?? []);
    const rate = 1 + 0x40f38 + 1097 + 322;
    expect(
      units.flatMap(({ systemHeader }) => (systemHeader ? [systemHeader.streams.map(({ streamId }) => streamId)] : [])),
    ).toEqual([[0xc0, 0xc1], [0xe0]]);
    expect(packs.map(({ muxRate, clockReference }) => [muxRate, clockReference])).toEqual(
      packs.map((_, at) => [rate, Math.round((at * 2048 * 90001) / (50 * rate))]),
    );
    expect(file).toHaveLength(2048 * (packs.length + 1));
    expect([packetsOf(file, 0xc0)[0].payload.length, packetsOf(file, 0xe0)[0].payload.length]).toEqual([0x7e0, 0x7e2]);
    expect(await verifySfd(file)).toEqual([]);
  });

  test('both versions of the information', async () => {
    const streams = { video: [video], audio: [await sfa(22050)] };
    const totals = {
      numStreams: 2,
      numAudioStreams: 1,
      numVideoStreams: 1,
      longestAudio: 500,
      longestVideo: 400,
      numFrames: 12,
    };
    const { version1 } = parse(await createSfd(streams)).information;
    expect(version1).toMatchObject({ lenHeader: 0x800, lenPacketLength: 2, lenPack: 0x800, totals });
    expect(version1.records.slice(0, 3)).toMatchObject([
      { streamId: 0xc0, numChannels: 2, sampleRate: 44100 },
      { streamId: 0xe0, width: 320, height: 240, frameRateCode: 4 },
      { streamId: 0 },
    ]);
    const { version2 } = parse(await createSfd(streams, { version: 2 })).information;
    expect(version2.totals).toMatchObject(totals);
    expect([version2.audioRecords[0], version2.videoRecords[0]]).toMatchObject([
      { codec: 0x21, numChannels: 2, sampleRate: 44100 },
      { width: 320, numFrames: 12, frameRate: 29970 },
    ]);
  });

  test('16 videos and 32 sounds, or no sound, but no more', async () => {
    const short = await sfa(99);
    const full = await createSfd({ video: Array(16).fill(video), audio: Array(32).fill(short) });
    expect([(await openSfd(full)).entries.length, await verifySfd(full)]).toEqual([48, []]);
    expect(parse(await createSfd({ video: [video] })).ofsInformation).toBe(0x812);
    await expect(createSfd({ video: [video], audio: Array(33).fill(short) })).rejects.toThrow(
      'the number of audio streams is 33',
    );
  });
});

test('the quick reader of full video packs agrees with the schema', async () => {
  const packs = (await createSfd({ video: [video] })).subarray(0x1000, 0x1804);
  const edits = fc.array(
    fc.tuple(fc.nat(31), fc.oneof(fc.constantFrom(0xff, 0x0f, 0x21, 0x31, 0x60, 0x80), fc.nat(255))),
    { maxLength: 4 },
  );
  let taken = 0;
  fc.assert(
    fc.property(edits, (changes) => {
      const bytes = changes.reduce((file, [offset, byte]) => patched(file, offset, [byte]), packs.slice());
      const start = fullVideoPackPayload(new DataView(bytes.buffer), 0);
      if (start < 0) return;
      const [, { packet }] = parse(bytes.subarray(0, 0x800)).stream.units;
      expect([packet.header.isWellFormed, packet.payload.byteOffset, packet.payload.length]).toEqual([
        true,
        start,
        0x800 - start,
      ]);
      taken++;
    }),
    { seed: 14, numRuns: 2000 },
  );
  expect(taken).toBeGreaterThan(500);
});
