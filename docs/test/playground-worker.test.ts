import { expect, jest, test } from '@jest/globals';
import { toPcmSource, toSource } from '@crikit/core';
import { collectBytes, encode, type Folder, inspect, pack, replace } from 'crikit';
import fc from 'fast-check';
import { blobSource, collectBlob } from '../playground/worker/blobs.js';
import { toClip, toPcm } from '../playground/worker/clips.js';
import { replaceNode } from '../playground/worker/edits.js';
import { findField, listFields } from '../playground/worker/field-tree.js';
import { addFiles, rootAt } from '../playground/worker/file-tree.js';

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

test('stereo survives a clip exactly, and four channels fold into two', async () => {
  const samples = Int16Array.of(-32768, 32767, 16384, -1);
  const stereo = { channels: 2, sampleRate: 8000, samples, loop: null };
  expect(toPcm(await toClip(toPcmSource(stereo), {}))).toEqual(stereo);
  const { planes } = await toClip(toPcmSource({ ...stereo, channels: 4 }), {});
  expect(planes.map((plane) => [...plane])).toEqual([[-0.25], [32766 / 65536]]);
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
  const [{ path }] = addFiles([{ folder: '', file: new File([archive], 'crowded.afs') }]);

  await expect(replaceNode(`${path}/3`, new Blob([content]), { signal: AbortSignal.abort() })).rejects.toBeDefined();
  expect(rootAt(path).current).toBe(rootAt(path).original);
  await replaceNode(`${path}/3`, new Blob([content]), {});
  const expected = await collectBytes((sink) => replace(archive, 3, content, sink));
  expect((await bytesOf(rootAt(path).current)).equals(expected)).toBe(true);
});
