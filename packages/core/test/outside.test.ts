import { PassThrough, Writable } from 'node:stream';
import { describe, expect, test } from '@jest/globals';
import { copySource, readChunks, readSamplesAs, toAudioBuffer, toSource, urlSource, writeToStream } from '@crikit/core';
import { checkedPcm, checkedSource } from '@crikit/core/internal';

const FILE = Uint8Array.from({ length: 3_000_000 }, (_unused, at) => at % 251);
const same = (bytes: Uint8Array, start: number, length: number) =>
  Buffer.from(bytes).equals(FILE.subarray(start, start + length));

describe('samples', () => {
  const stereo = { channels: 2, sampleRate: 8000, samples: Int16Array.of(-32768, 16384, 1, -8192) };

  test('come out in each form', async () => {
    expect(await readSamplesAs(stereo, 'f32')).toEqual(Float32Array.of(-1, 0.5, 1 / 32768, -0.25));
    expect(await readSamplesAs(stereo, 's16-planar')).toEqual([Int16Array.of(-32768, 1), Int16Array.of(16384, -8192)]);
  });

  test('go into an AudioBuffer and back, and floats past 1 are clipped', async () => {
    const createBuffer = (numberOfChannels: number, length: number, sampleRate: number) => {
      const planes = Array.from({ length: numberOfChannels }, () => new Float32Array(length));
      return { numberOfChannels, sampleRate, getChannelData: (channel: number) => planes[channel] };
    };
    const buffer = await toAudioBuffer(stereo, { createBuffer });
    expect(buffer.getChannelData(1)).toEqual(Float32Array.of(0.5, -0.25));
    buffer.getChannelData(0)[1] = 1.5;
    expect(await readSamplesAs(buffer, 's16')).toEqual(Int16Array.of(-32768, 16384, 32767, -8192));
  });

  test.each([
    [{ samples: Float32Array.of(NaN, 0) }, /sample 0 is NaN/],
    [{ samples: [new Int16Array(2), new Int16Array(3)] }, /samples\[1\] has 3/],
    [{ samples: [new Int16Array(2)] }, /channels is 2, and samples has 1/],
    [{ loop: [0, 1] }, /loop is an Array/],
  ])('are refused as %o', async (slip, words) => {
    await expect(readSamplesAs({ ...stereo, ...slip } as never, 's16')).rejects.toThrow(words);
  });

  test('from a source must be as many as it says', async () => {
    const chunks = async function* () {
      yield await Promise.resolve(stereo.samples);
    };
    for (const sampleCount of [1, 3])
      await expect(readSamplesAs(checkedPcm({ ...stereo, sampleCount, loop: null, chunks }), 's16')).rejects.toThrow(
        `chunks gave 2 samples, and must give ${sampleCount}`,
      );
  });

  test('loop for ever in chunks of one size, or else end', async () => {
    const ramp = { channels: 1, sampleRate: 8000, samples: Int16Array.of(0, 1, 2, 3, 4), loop: { start: 2, end: 4 } };
    const firstOf = async (endless: boolean) => {
      const chunks = [];
      for await (const chunk of readChunks(ramp, { endless, start: 1, chunkSamples: 3 }))
        if (chunks.push(chunk) === 3) break;
      return chunks.map((chunk) => chunk.join(''));
    };
    expect([await firstOf(true), await firstOf(false)]).toEqual([
      ['123', '232', '323'],
      ['123', '4'],
    ]);
  });
});

test('a source that gives too much is an error', async () => {
  const source = checkedSource({ size: FILE.length, read: () => Promise.resolve(FILE) });
  await expect(source.read(10, 4)).rejects.toMatchObject({ code: 'io', offset: 10 });
});

describe('a URL', () => {
  function server({ most = Infinity, hidesRange = false, tag = (): string => 'one' } = {}) {
    return (_url: string | URL, { method, headers }: RequestInit) => {
      if (method === 'HEAD') return Promise.resolve(new Response(null, { headers: { 'Content-Length': '3000000' } }));
      const [start, last] = ((headers as Record<string, string>).Range.match(/\d+/g) ?? []).map(Number);
      const part = FILE.slice(start, Math.min(last + 1, start + most));
      const range = hidesRange ? {} : { 'Content-Range': `bytes ${start}-${start + part.length - 1}/${FILE.length}` };
      return Promise.resolve(new Response(part, { status: 206, headers: { ETag: tag(), ...range } }));
    };
  }

  test.each([
    ['ranges', server()],
    ['short ranges', server({ most: 10_000 })],
    ['a hidden Content-Range', server({ hidesRange: true })],
    ['no ranges', () => Promise.resolve(new Response(FILE))],
  ])('is read from a server with %s', async (_name, fetch) => {
    const source = await urlSource('file.adx', { fetch });
    expect(source.size).toBe(FILE.length);
    const ranges = [
      [60_000, 300_000],
      [2_999_990, 50],
      [0, 7],
      [200_000, 400_000],
    ];
    const parts = await Promise.all(ranges.map(([start, length]) => source.read(start, length)));
    expect(parts.map((part, at) => same(part, ranges[at][0], ranges[at][1]))).toEqual([true, true, true, true]);
  });

  test('fails if the file is not there, or changes', async () => {
    const missing = () => Promise.resolve(new Response('', { status: 404 }));
    await expect(urlSource('file.adx', { fetch: missing })).rejects.toThrow(
      'cannot read file.adx: the server answered 404',
    );
    let version = 0;
    const source = await urlSource('file.adx', { fetch: server({ tag: () => String(version++) }) });
    await expect(source.read(1e6, 1)).rejects.toThrow('it has changed since it was opened');
  });
});

describe('a stream', () => {
  const copy = (sink: Parameters<typeof copySource>[1]) =>
    copySource(
      {
        size: FILE.length,
        read: (at, length, scratch) => {
          scratch?.set(FILE.subarray(at, at + length));
          return Promise.resolve(scratch?.subarray(0, length) ?? FILE.slice(at, at + length));
        },
      },
      sink,
    );

  test('of either kind gets the file, and is closed', async () => {
    const [web, node] = [new TransformStream<Uint8Array<ArrayBuffer>>(), new PassThrough()];
    const reading = [new Response(web.readable).arrayBuffer(), node.toArray()] as const;
    await Promise.all([writeToStream(web.writable, copy), writeToStream(node, copy)]);
    expect(same(new Uint8Array(await reading[0]), 0, FILE.length)).toBe(true);
    expect(same(Buffer.concat(await reading[1]), 0, FILE.length)).toBe(true);
  });

  test('is given up if the writer fails, and its own failure reaches the caller', async () => {
    const node = new PassThrough();
    await expect(writeToStream(node, () => Promise.reject(new Error('no key')))).rejects.toThrow('no key');
    expect([node.destroyed, node.writableEnded]).toEqual([true, false]);
    const full = new Writable({ write: (_chunk, _encoding, done) => done(new Error('full')) });
    await expect(writeToStream(full, (sink) => copySource(toSource(FILE), sink))).rejects.toThrow('full');
  });
});
