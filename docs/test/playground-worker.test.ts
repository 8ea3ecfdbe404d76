import { expect, jest, test } from '@jest/globals';
import { toPcmSource, toSource } from '@crikit/core';
import { collectBytes, encode, type Folder, inspect, pack, replace } from 'crikit';
import fc from 'fast-check';
import { blobSource, collectBlob } from '../playground/worker/blobs.js';
import { listChanges, replace as replaceAt } from '../playground/worker/changes.js';
import { findField, listFields } from '../playground/worker/field-tree.js';
import { save } from '../playground/worker/saving.js';
import { readClip, readPeaks, toPcm } from '../playground/worker/sounds.js';
import { addFiles } from '../playground/worker/workspace.js';

const bytesOf = async (blob: Blob): Promise<Buffer> => Buffer.from(await blob.arrayBuffer());

test('a collected Blob holds what was written, whether read from a Blob or from a reused buffer', async () => {
  const original = Uint8Array.from({ length: 40_000 }, (_byte, at) => (at * 7 + (at >> 8)) & 0xff);
  const source = blobSource(new Blob([original]));
  const step = fc.record({ isRead: fc.boolean(), skip: fc.constantFrom(0, 0, 9), length: fc.nat(9000) });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 8 }), async (steps) => {
      const expected: Buffer[] = [];
      const scratch = new Uint8Array(9000);
      const blob = await collectBlob(async (sink) => {
        let offset = 0;
        for (const { isRead, skip, length } of steps) {
          const whole = isRead ? await source.read(offset, length) : scratch.fill(length).subarray(0, length);
          expected.push(Buffer.from(whole.subarray(skip)));
          await sink.write(whole.subarray(skip));
          offset += length;
        }
      });
      expect((await bytesOf(blob)).equals(Buffer.concat(expected))).toBe(true);
    }),
  );
});

test('consecutive reads of a Blob are kept as one slice of it', async () => {
  const blob = new Blob([new Uint8Array(30_000)]);
  const windows = await Promise.all([0, 10_000, 20_000].map((offset) => blobSource(blob).read(offset, 10_000)));
  const slice = jest.spyOn(blob, 'slice');
  await collectBlob(async (sink) => {
    for (const window of windows) await sink.write(window);
  });
  expect(slice.mock.calls).toEqual([[0, 30_000]]);
});

test('stereo survives a clip exactly, four channels fold into two, and a short loop comes round', async () => {
  const stereo = { channels: 2, sampleRate: 8000, samples: Int16Array.of(-32768, 32767, 16384, -1) };
  const planesOf = async (
    pcm: Parameters<typeof toPcmSource>[0],
    ...range: [number, number, boolean]
  ): Promise<number[][]> => (await readClip(toPcmSource(pcm), ...range)).planes.map((plane) => [...plane]);
  expect(toPcm(await readClip(toPcmSource(stereo), 0, 9, true))).toEqual(stereo);
  expect(await planesOf({ ...stereo, channels: 4 }, 0, 9, false)).toEqual([[-0.25], [32766 / 65536]]);
  const ramp = { channels: 1, sampleRate: 8000, samples: Int16Array.of(0, 1, 2, 3, 4), loop: { start: 1, end: 4 } };
  expect((await planesOf(ramp, 2, 9, true))[0].map((value) => value * 32768)).toEqual([2, 3, 1, 2, 3, 1, 2, 3, 1]);
});

test('peaks cover every channel, near and far', async () => {
  const samples = new Int16Array(2 * 4096);
  [samples[10], samples[8001]] = [16384, -32768];
  const sound = toPcmSource({ channels: 2, sampleRate: 8000, samples });
  expect(await readPeaks(sound, 0, 4096, 2, {})).toEqual({
    lows: Float32Array.of(0, -1),
    highs: Float32Array.of(0.5, 0),
  });
  expect((await readPeaks(sound, 4, 7, 99, {})).highs).toEqual(Float32Array.of(0, 0.5, 0));
});

test('a byte deep in a long list leads to its field through short levels', async () => {
  const silence = { channels: 1, sampleRate: 8000, samples: new Int16Array(32 * 12_000) };
  const adx = await collectBytes((sink) => encode(silence, sink, { effort: 'fast' }));
  const [top, byte] = [await inspect(adx), 200_000];
  const indexes = findField(top, byte).split('/');
  const levels = indexes.map((_index, depth) => listFields(top, indexes.slice(0, depth).join('/')));
  const field = levels[levels.length - 1][Number(indexes.at(-1))];
  expect(Math.max(...levels.map(({ length }) => length))).toBe(100);
  expect(field.hasChildren).toBe(false);
  expect(field.offset).toBeLessThanOrEqual(byte);
  expect(field.offset).toBeGreaterThan(byte - field.size);
});

test('a crowded archive is rebuilt as the library rebuilds it, and a cancelled edit changes nothing', async () => {
  const names = Array.from({ length: 600 }, (_name, index) => String(index));
  const folder: Folder = {
    names,
    open: (name) => (names.includes(name) ? toSource(Buffer.alloc(9000 + Number(name), `entry ${name} `)) : null),
  };
  const archive = await collectBytes((sink) => pack(folder, sink));
  const content = new Uint8Array(50_000).fill(7);
  addFiles([{ folder: '', file: new File([archive], 'crowded.afs') }]);
  const [path, file] = ['crowded.afs/3', new File([content], 'new')];

  await expect(replaceAt(path, file, false, { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: 'AbortError',
  });
  expect(listChanges().list).toEqual([]);
  await replaceAt(path, file, false, {});
  const expected = await collectBytes((sink) => replace(archive, 3, content, sink));
  expect((await bytesOf((await save(null, {}))[0].blob)).equals(expected)).toBe(true);
});
