import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { encodeAdx } from '@crikit/adx-encoder';
import { encodeAix } from '@crikit/aix';
import { collectBytes, SettingsReader, toSource } from '@crikit/core';
import { CriSofdec } from '@crikit/parsers/cri_sofdec';
import { KaitaiStream } from '@crikit/parsers/runtime';
import { createSfd, openSfd, packSfd, verifySfd } from '@crikit/sfd';
import {
  bytesOf,
  corpusBytes,
  describeWithCorpus,
  describeWithPrograms,
  expectSameBytes,
  ffmpeg,
  OPEN_GROUP,
  patched,
  runProgram,
  synthesize,
  syntheticVideo,
  temporaryFolder,
  warningsOf,
} from '@crikit/testing';
import fc from 'fast-check';
import { fullVideoPackPayload } from '../src/demux/full-video-pack.js';
import { PackWriter } from '../src/mux/packs.js';
import { findStartCodes, findStartCodesPlainly } from '../src/streams/start-codes.js';

const sound = (length, channels = 2, sampleRate = 44100) => ({
  channels,
  sampleRate,
  samples: synthesize(length, channels),
});
const sfa = (...shape) => encodeAdx(sound(...shape), { sfa: true, effort: 'fast' });
const video = syntheticVideo({ groups: [OPEN_GROUP, OPEN_GROUP] });
const parse = (file) => new CriSofdec(new KaitaiStream(file));
const packetsOf = (file, id) =>
  parse(file)
    .stream.units.filter(({ code }) => code === id)
    .map(({ packet }) => packet);
const stampsOf = (file, id) =>
  packetsOf(file, id).flatMap(({ header }) =>
    header.presentation ? [[header.presentation.ticks, header.decoding?.ticks]] : [],
  );
const streamsOf = async (file) =>
  Object.fromEntries(
    await Promise.all((await openSfd(file)).entries.map(async ({ id, source }) => [id, await bytesOf(source)])),
  );
const replace = async (file, index, content, options) =>
  collectBytes(async (sink) => (await openSfd(file)).replace(index, content, sink, options));

async function repack(file, edit = (entries) => entries) {
  const movie = await openSfd(file);
  const layout = JSON.parse(JSON.stringify(await movie.layout()));
  const entries = movie.entries.map(({ source }, at) => ({
    source,
    fileName: 'file',
    settings: new SettingsReader(layout.entries[at], 'entry'),
  }));
  return collectBytes((sink) =>
    packSfd({ settings: new SettingsReader(layout.settings, 'settings'), entries: edit(entries) }, sink),
  );
}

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

describe('time stamps', () => {
  const ticks = (...pairs) => pairs.map((pair) => [pair[0] * 3003, pair[1] === undefined ? undefined : pair[1] * 3003]);
  const openGroups = ticks([2, 0], [0], [1], [5, 3], [3], [4], [8, 6], [6], [7], [11, 9], [9], [10]);

  test('follow display and decoding order in open groups', async () => {
    expect(stampsOf(await createSfd({ video: [video] }), 0xe0)).toEqual(openGroups);
  });

  test.each([1, 2, 3, 4, 5])(
    'go to the packet in which a start code begins, %i bytes before its end',
    async (overhang) => {
      // The first picture's body starts 32 bytes in.
      const straddling = syntheticVideo({
        groups: [OPEN_GROUP, OPEN_GROUP],
        bodyBytes: (index) => (index === 0 ? 2 * 0x7e2 - 32 - overhang : 2500),
      });
      const file = await createSfd({ video: [straddling] });
      expect(packetsOf(file, 0xe0)[1].header.presentation.ticks).toBe(0);
      expect(stampsOf(file, 0xe0)).toEqual(openGroups);
    },
  );

  test('count two fields as one frame', async () => {
    const fields = [
      [0, 'I', 1],
      [0, 'P', 2],
      [2, 'P'],
      [1, 'B', 2],
      [1, 'B', 1],
      [3, 'P', 1],
      [3, 'P', 2],
    ];
    const file = await createSfd({ video: [syntheticVideo({ groups: [fields], isMpeg2: true })] });
    expect(stampsOf(file, 0xe0)).toEqual(ticks([0, 0], [2, 1], [1], [3, 3]));
    expect((await openSfd(file)).entries[0].details).toMatchObject({ codec: 'mpeg2', frameCount: 4 });
  });

  test("of AIX are a third of one layer's", async () => {
    const file = await createSfd({
      video: [video],
      audio: [await encodeAix(sound(9000, 6, 48000), { effort: 'fast' })],
    });
    expect(
      stampsOf(file, 0xc0)
        .slice(0, 3)
        .map(([time]) => time),
    ).toEqual([0, 1120, 2240]);
  });

  test('do not drift in an hour, and packs come in order of decoding', async () => {
    const pictures = Array.from({ length: 86_314 }, (_, at) => [at % 1024, at === 0 ? 'I' : 'P']);
    const hour = syntheticVideo({ groups: [pictures], frameRateCode: 1, bodyBytes: () => 28 });
    const head = (await sfa(32, 1, 11025)).subarray(0, 0x120);
    const file = await createSfd({ video: [hour], audio: [Buffer.concat([head], 0x120 + 22_325_652)] });
    const audio = stampsOf(file, 0xc0);
    expect(audio.at(-1)[0]).toBe(Math.round(((audio.length - 1) * 322_560_000) / 11025));
    const lastPicture = Math.ceil(((packetsOf(file, 0xe0).length - 1) * 0x7e2 - 20) / 40);
    expect(stampsOf(file, 0xe0).at(-1)[0]).toBe(Math.round(lastPicture * 3753.75));
    const times = parse(file).stream.units.flatMap(
      ({ packet }) => (packet?.header?.decoding ?? packet?.header?.presentation)?.ticks ?? [],
    );
    expect(times.every((time, at) => at === 0 || time >= times[at - 1])).toBe(true);
    expect(times.at(-1) / 90_000).toBeGreaterThan(3599);
  });

  test.each([1, 2])('keep all 33 bits in MPEG-%i headers', (form) => {
    const pack = new PackWriter(
      { packBytes: 2048, packHeader: form, packetHeader: form, muxRate: 1 },
      4_000_000,
    ).dataPack(0xe0, { presentation: 2 ** 33 - 5, decoding: 2 ** 32 + 1 }, Uint8Array.of(9));
    const [{ packHeader }, { packet }] = parse(pack).stream.units;
    expect([
      packHeader.clockReference,
      packet.header.presentation.ticks,
      packet.header.decoding.ticks,
      ...packet.payload,
    ]).toEqual([7_200_080_000, 2 ** 33 - 5, 2 ** 32 + 1, 9]);
  });
});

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
