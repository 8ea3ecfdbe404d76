import { expect, test } from '@jest/globals';
import { corpusBytes, describeWithCorpus, synthesize, warningsOf } from '@crikit/testing';
import { RiffWave } from '@crikit/parsers/riff_wave';
import { KaitaiStream } from '@crikit/parsers/runtime';
import { encodeWav, openWav } from '@crikit/wav';

const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
const chunk = (tag: string, ...parts: (Buffer | string)[]) => {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(tag), words(body.length), body, Buffer.alloc(body.length % 2)]);
};

type Region = [start: number, length: number, name?: string, purpose?: string];

async function withRegions(regions: Region[], loop = null): Promise<Buffer> {
  const points = regions.flatMap(([start], id) => [words(id + 1, start), 'data', words(0, 0, start)]);
  const notes = regions.flatMap(([, length, name = 'Region', purpose = 'rgn '], id) => [
    chunk('labl', words(id + 1), `${name}\0`),
    chunk('ltxt', words(id + 1, length), purpose, words(0, 0)),
  ]);
  return Buffer.concat([
    await encodeWav({ channels: 1, sampleRate: 22050, samples: synthesize(3000), loop }),
    chunk('LIST', 'adtl', ...notes),
    chunk('cue ', words(regions.length), ...points),
  ]);
}

test.each<[string, Region[], object | null]>([
  ['one region', [[100, 2000]], { start: 100, end: 2100 }],
  [
    'one region among plain markers',
    [
      [5, 0],
      [100, 2900],
      [900, 0],
    ],
    { start: 100, end: 3000 },
  ],
  [
    'an intro and a region named as the loop',
    [
      [0, 700, 'Intro'],
      [700, 2000, 'Main LOOP'],
    ],
    { start: 700, end: 2700 },
  ],
  [
    'slices',
    [
      [0, 1500],
      [1500, 1500],
    ],
    null,
  ],
  ['hundreds of slices', Array.from({ length: 300 }, (_, at) => [at * 10, 10]), null],
  [
    'two loops',
    [
      [0, 1500, 'loop 1'],
      [1500, 1500, 'loop 2'],
    ],
    null,
  ],
  ['a beat', [[0, 1500, 'Kick', 'beat']], null],
])('the loop of a WAV with %s', async (_name, regions, loop) => {
  const [audio, warnings] = await warningsOf(async (options) => openWav(await withRegions(regions), options));
  expect([audio.loop, warnings]).toEqual([loop, []]);
});

test('smpl comes before a region', async () => {
  const loop = { start: 7, end: 900 };
  expect((await openWav(await withRegions([[100, 2000]], loop))).loop).toEqual(loop);
});

test('a region outside the audio is dropped with a warning', async () => {
  const [audio, warnings] = await warningsOf(async (options) => openWav(await withRegions([[100, 2901]]), options));
  expect(audio).toMatchObject({ loop: null, details: { invalidLoop: '100:3001' } });
  expect(warnings).toEqual([expect.stringContaining("the cue region's loop 100:3001")]);
});

test('a file that is cut anywhere among its cues still opens, and still parses', async () => {
  const file = await withRegions([[100, 2000]]);
  for (let size = 6044; size < file.length; size++) {
    expect(await openWav(file.subarray(0, size))).toMatchObject({ sampleCount: 3000, loop: null });
    expect(new RiffWave(new KaitaiStream(file.subarray(0, size))).chunks.length).toBeGreaterThan(1);
  }
});

describeWithCorpus('real files', () => {
  test("FL Studio's slices are read, and are no loop", async () => {
    const file = Buffer.from(corpusBytes('wav/goaudio_flloop.wav'));
    const [, , , cues, list] = new RiffWave(new KaitaiStream(file)).chunks.map(({ body }) => body);
    expect([cues.points[1].firstSample, list.notes[1].details.numSamples]).toEqual([6750, 6750]);
    file.write('junk', file.lastIndexOf('smpl'));
    expect((await openWav(file)).loop).toBeNull();
  });
});
