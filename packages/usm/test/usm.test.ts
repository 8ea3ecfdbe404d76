import { describe, expect, test } from '@jest/globals';
import { decodeAdx } from '@crikit/adx';
import { toSource } from '@crikit/core';
import { encodeHca } from '@crikit/hca-encoder';
import { CriUsm } from '@crikit/parsers/cri_usm';
import { KaitaiStream } from '@crikit/parsers/runtime';
import {
  bytesOf,
  corpusBytes,
  describeWithCorpus,
  expectSameBytes,
  expectSameSamples,
  patched,
  readUsmPlainly,
} from '@crikit/testing';
import { openUsm } from '@crikit/usm';
import { checkUsm } from '@crikit/usm/internal';
import fc from 'fast-check';
import { adxOf, replaced, sound, SRT, streamOf, usmOf, videoOf } from './movies.js';

const text = (bytes) => Buffer.from(bytes).toString();
const faultsOf = async (movie) => (await checkUsm(await openUsm(movie), {})).map(({ fault }) => fault);
const whole = async () =>
  usmOf({
    video: [videoOf()],
    alpha: videoOf(2, { bodyBytes: () => 90 }),
    audio: [await adxOf(), await encodeHca(sound())],
    subtitles: [Buffer.from(SRT)],
  });

/** Each row points at the chunk of the picture that it numbers, and those are the ones with a group's header. */
function expectSeekTable({ bytes, chunks, tables }) {
  let offset = 0;
  const keys = chunks.flatMap(({ start, size }, at) =>
    bytes.subarray(offset, (offset += size)).includes('000001b8', 'hex') ? { ofs_byte: start, ofs_frmid: at } : [],
  );
  expect(keys.length).toBeGreaterThan(0);
  expect(tables[1]).toMatchObject(keys);
}

describe('a new movie', () => {
  test('has tables that agree with its chunks', async () => {
    const file = await whole();
    const { CRID0, '@SFV0': video, '@ALP0': alpha, '@SFA0': adx, '@SFA1': hca } = readUsmPlainly(file);
    expectSameBytes(video.bytes, videoOf());
    expect(video.tables[0]).toMatchObject([
      { width: 320, height: 240, total_frames: 12, framerate_n: 29970, mpeg_codec: 1, alpha_type: 0 },
    ]);
    expect(alpha.tables[0][0].alpha_type).toBe(1);
    expect(video.chunks.map(({ time }) => time)).toEqual(video.chunks.map((_chunk, at) => 100 * at));
    expect(adx.tables[0]).toMatchObject([
      { audio_codec: 2, total_samples: 9000, sampling_rate: 22050, num_channels: 2 },
    ]);
    expectSameSamples((await decodeAdx(adx.bytes)).samples, (await decodeAdx(await adxOf())).samples);
    expect(hca.tables[0][0].audio_codec).toBe(4);
    expectSameBytes(hca.tables[1][0].hca_header, hca.bytes.subarray(0, hca.chunks[0].size));
    expect(CRID0.tables[0].slice(0, 2).map(({ filesize }) => filesize)).toEqual([file.length, video.bytes.length]);
    for (const stream of [video, alpha]) expectSeekTable(stream);
    expect(
      new CriUsm(new KaitaiStream(file)).chunks.filter(({ head }) => head.tag === '@SFV' && head.kind === 0),
    ).toHaveLength(12);
    expect(await faultsOf(file)).toEqual([]);
  });

  test('reads the same in windows of any size', async () => {
    const container = await openUsm(await whole());
    const { source } = await container.edit(new Map([[2, toSource(await adxOf(7000, 2))]]));
    const all = await bytesOf(source);
    await fc.assert(
      fc.asyncProperty(fc.nat(all.length + 9), fc.nat(9000), async (offset, length) =>
        expectSameBytes(
          await source.read(offset, length, new Uint8Array(length).fill(7)),
          all.subarray(offset, offset + length),
        ),
      ),
      { seed: 5 },
    );
  });

  test.each([
    ['MPEG-2', async () => ({ video: [videoOf(1, { isMpeg2: true })] }), /MPEG-2/],
    [
      'a looping HCA',
      async () => ({ video: [videoOf()], audio: [await encodeHca({ ...sound(), loop: { start: 0, end: 9000 } })] }),
      /loop/,
    ],
    ['other audio', async () => ({ video: [videoOf()], audio: [Buffer.from('RIFF....')] }), /not ADX or HCA/],
  ])('refuses %s', async (_case, streams, message) => {
    await expect(usmOf(await streams())).rejects.toThrow(message);
  });
});

describe('subtitles', () => {
  const edited = SRT.replace('Grüße', 'Hello');
  test.each([
    ['plain', Buffer.from(edited)],
    ['with a byte-order mark and CRLF', Buffer.from(`\ufeff${edited.replaceAll('\n', '\r\n')}`)],
    ['in UTF-16', Buffer.from(`\ufeff${edited}`, 'utf16le')],
    ['in big-endian UTF-16', Buffer.from(`\ufeff${edited}`, 'utf16le').swap16()],
    ['without a last line end', Buffer.from(edited.trimEnd())],
  ])('go back in %s', async (_case, file) => {
    const movie = await usmOf({ video: [videoOf()], subtitles: [Buffer.from(SRT), Buffer.from(SRT)] });
    const after = await replaced(movie, '@SBT0_1', file);
    expect([text(await streamOf(after, '@SBT0_0')), text(await streamOf(after, '@SBT0_1'))]).toEqual([SRT, edited]);
  });

  test.each([
    ['1\n00:00:02,000 --> 00:00:01,000\nx\n', /line 2 .* ends a subtitle before/],
    ['1\n00:00:01 -> 00:00:02\nx\n', /line \d/],
    ['hello', /not SRT/],
  ])('%j is refused', async (file, message) => {
    await expect(replaced(await whole(), '@SBT0_0', Buffer.from(file))).rejects.toThrow(message);
  });
});

describe('damage', () => {
  test.each([
    ['tag', 0, [0x3f]],
    ['size', 5, [0x01]],
  ])('to the %s of a chunk costs that chunk alone', async (_part, at, bytes) => {
    const file = await whole();
    const { '@SFV0': video, '@SFA0': audio } = readUsmPlainly(file);
    const warnings = [];
    const broken = patched(file, video.chunks[3].start + at, bytes);
    expect(await streamOf(broken, '@SFV0', { onWarning: (warning) => warnings.push(warning) })).toHaveLength(
      video.bytes.length - video.chunks[3].size,
    );
    expect(warnings).toMatchObject([{ code: 'malformed', offset: video.chunks[3].start }]);
    expectSameBytes(await streamOf(broken, '@SFA0'), audio.bytes);
  });

  test('a seek table that another tool left stale is found', async () => {
    const file = Buffer.from(await whole());
    const { start } = readUsmPlainly(file)['@SFV0'].chunks[6];
    const cell = Buffer.alloc(8);
    cell.writeUInt32BE(start, 4);
    expect(await faultsOf(patched(file, file.indexOf(cell) + 7, [(start & 0xff) ^ 32]))).toEqual([
      expect.stringMatching(/row 1 of the seek table/),
    ]);
  });
});

describeWithCorpus("CRI's movies", () => {
  const real = (name) => corpusBytes(`../corpus-adx2/usm/${name}.usm`);

  test.each([
    ['cri_logo_alpha', '@SFA0', () => adxOf(30_000, 1, 2, 48000)],
    ['cri_logo_alpha', '@SFV0', () => videoOf(5)],
    ['sample_subtitles', '@SFA0', () => adxOf(700_000)],
    ['sample_subtitles', '@SBT0_0', () => Buffer.from(SRT)],
    ['android_video_only', '@SFV0', () => videoOf(3, { bodyBytes: () => 90_000 })],
  ])('%s keeps its other streams and its seek table when %s is replaced', async (name, id, content) => {
    const file = await replaced(real(name), id, await content());
    const [before, after] = [real(name), file].map(readUsmPlainly);
    expect(Object.keys(after)).toEqual(Object.keys(before));
    for (const [other, stream] of Object.entries(after)) {
      if (!id.startsWith(other)) expectSameBytes(stream.bytes, before[other].bytes);
      if (/SFV|ALP/.test(other) && before[other].tables.length > 1) expectSeekTable(stream);
    }
    expect(await faultsOf(file)).toEqual([]);
  });

  test("a video that is put back is cut, timed and interleaved as CRI's muxer did it", async () => {
    const file = real('sample_subtitles');
    const again = await replaced(file, '@SFV0', await streamOf(file, '@SFV0'));
    expectSameBytes(again.subarray(0x800), file.subarray(0x800));
  });

  test('subtitles and cue points are read', async () => {
    expect(text(await streamOf(real('sample_subtitles'), '@SBT0_0'))).toContain(
      '00:00:02,000 --> 00:00:05,000\nThis is the first subtitle.\n',
    );
    expect((await openUsm(real('sample_subtitles'))).details.cuePoints[1]).toMatchObject({ name: 'cue1', time: 1 });
  });
});
