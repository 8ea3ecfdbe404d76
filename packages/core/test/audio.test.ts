import { describe, expect, test } from '@jest/globals';
import { checkEncodable, checkpoint, readSamples, regroup, toPcmSource, unrollLoop } from '@crikit/core';

const ramp = (length, loop, channels = 1) =>
  toPcmSource({
    channels,
    sampleRate: 4,
    samples: Int16Array.from({ length: length * channels }, (_, at) => at),
    loop,
  });

describe('unrollLoop', () => {
  test('plays the intro, the loop several times, and the ending', async () => {
    const played = unrollLoop(ramp(6, { start: 2, end: 4 }), { loops: 3 });
    expect([...(await readSamples(played))]).toEqual([0, 1, 2, 3, 2, 3, 2, 3, 4, 5]);
    expect([...(await readSamples(played, 5, 9))]).toEqual([3, 2, 3, 4]);
    expect(played.loop).toBeNull();
  });

  test('fades while the loop goes on, down to silence', async () => {
    const steady = toPcmSource({
      channels: 2,
      sampleRate: 4,
      samples: new Int16Array(8).fill(1000),
      loop: { start: 1, end: 3 },
    });
    const samples = await readSamples(unrollLoop(steady, { loops: 1, fadeSeconds: 1 }));
    expect([...samples]).toEqual([1000, 1000, 1000, 750, 500, 250, 0].flatMap((sample) => [sample, sample]));
  });

  test('seeks instead of keeping a long loop', async () => {
    const source = ramp(1_100_000, { start: 10, end: 1_099_990 });
    const samples = await readSamples(unrollLoop(source, { loops: 2 }), 1_099_989, 1_099_992);
    expect([...samples]).toEqual([...Int16Array.of(1_099_989, 10, 11)]);
  });

  test('leaves a sound without a loop alone, and refuses a count past the limit', () => {
    const source = ramp(6, null);
    expect(unrollLoop(source, { loops: 5, fadeSeconds: 1 })).toBe(source);
    expect(() => unrollLoop(source, { loops: 1e9 })).toThrow('over the limit of 10000');
  });
});

test('chunks are copies unless the caller allows reuse', async () => {
  const samples = Int16Array.of(1, 2, 3);
  for await (const chunk of toPcmSource({ channels: 1, sampleRate: 8000, samples }).chunks()) chunk.fill(0);
  expect([...samples]).toEqual([1, 2, 3]);
});

test('regroup gives whole groups and then the rest', async () => {
  const groups = [];
  async function* chunks() {
    yield* [Int16Array.of(1, 2), Int16Array.of(3, 4, 5, 6, 7, 8)];
  }
  for await (const group of regroup(chunks(), 3)) groups.push([...group]);
  expect(groups).toEqual([
    [1, 2, 3],
    [4, 5, 6],
    [7, 8],
  ]);
});

test.each([
  [ramp(0, null), 'it has 0 samples'],
  [ramp(9, { start: 5, end: 2 }), 'the loop 5:2 does not end after it starts'],
  [ramp(9, { start: 5, end: 10 }), 'the loop 5:10 lies outside the audio, which has 9 samples'],
])('checkEncodable names the value (%#)', (source, message) => {
  expect(() => checkEncodable(source, 'adx')).toThrow(message);
});

test('a checkpoint throws once the work is cancelled', async () => {
  await expect(checkpoint({ signal: AbortSignal.abort(new Error('stop')) }, 0)).rejects.toThrow('stop');
});
