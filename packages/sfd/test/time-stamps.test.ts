import { describe, expect, test } from '@jest/globals';
import { encodeAix } from '@crikit/aix';
import { createSfd, openSfd } from '@crikit/sfd';
import { OPEN_GROUP, syntheticVideo } from '@crikit/testing';
import { PackWriter } from '../src/mux/packs.js';
import { sound, sfa, video, parse, packetsOf, stampsOf } from './movies.js';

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
