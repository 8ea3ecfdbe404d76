import { expect, test } from '@jest/globals';
import { openAiff } from '@crikit/common-audio';
import { readSamples } from '@crikit/core';
import { Aiff } from '@crikit/parsers/aiff';
import { KaitaiStream } from '@crikit/parsers/runtime';
import {
  corpusBytes,
  decodeWithFfmpeg,
  describeWithCorpus,
  describeWithPrograms,
  expectSameSamples,
  runProgram,
  warningsOf,
} from '@crikit/testing';
import { bigEndian, encoded, expectExactRanges, join8, sound } from './files.js';

const open = (file: Uint8Array) => warningsOf((options) => openAiff(file, options));
const word = (value: number) => bigEndian(value, 2);

function chunk(tag: string, ...parts: (string | ArrayLike<number>)[]): Buffer {
  const body = join8(...parts);
  return join8(tag, bigEndian(body.length), body, new Uint8Array(body.length % 2));
}

const VALUES = Array.from({ length: 300 }, (_none, at) => at * 100 - 15_000);
/** 22,254.54 Hz, the rate of early Macs. */
const MAC_RATE = [0x40, 0x0d, 0xad, 0xdd, 0x17, 0x45, 0xd1, 0x74, 0x5d, 0x17];
const common = (channels = 1) => chunk('COMM', word(channels), bigEndian(300 / channels), word(12), MAC_RATE);
const SOUND = chunk('SSND', bigEndian(3), bigEndian(0), 'gap', VALUES.flatMap(word));
const MARKERS = chunk(
  'MARK',
  word(3),
  word(7),
  bigEndian(20),
  '\x02ab\0',
  word(2),
  bigEndian(300),
  '\x03end',
  word(9),
  bigEndian(301),
  '\0\0',
);
const instrument = (...loops: number[]) => chunk('INST', new Uint8Array(8), loops.flatMap(word));
const aiff = (...chunks: Buffer[]) => chunk('FORM', 'AIFF', ...chunks);

test('chunks are read in any order, as the schema reads them', async () => {
  const file = aiff(SOUND, chunk('NAME', 'odd'), MARKERS, common());
  const audio = await openAiff(file);
  expect(audio).toMatchObject({ format: 'aiff', sampleRate: 22_255, loop: null });
  expectSameSamples(await readSamples(audio), VALUES);
  const bodies = new Aiff(new KaitaiStream(file)).chunks.map(({ body }) => body);
  expect(bodies).toMatchObject([{ lenGap: 3 }, { data: { length: 3 } }, { numMarkers: 3 }, { numSamples: 300 }]);
});

test.each([
  ['a sustain loop', [1, 7, 2, 1, 7, 9], { start: 20, end: 300 }, undefined],
  ['a release loop', [0, 7, 9, 1, 7, 2], { start: 20, end: 300 }, undefined],
  ['loops that are off', [0, 7, 2, 0, 7, 2], null, undefined],
  ['a loop outside the audio', [1, 7, 9, 0, 0, 0], null, '20:301'],
  ['a loop without its marker', [1, 7, 4, 0, 0, 0], null, 'markers 7 and 4'],
])('INST with %s', async (_name, loops, loop, invalidLoop) => {
  const [audio, warnings] = await open(aiff(common(), instrument(...loops), SOUND, MARKERS));
  expect([audio.loop, audio.details.invalidLoop]).toEqual([loop, invalidLoop]);
  expect(warnings).toEqual(invalidLoop ? [expect.stringContaining(invalidLoop)] : []);
});

test("channels that CHAN describes come in WAV's order", async () => {
  const descriptions = [3, 1, 2].flatMap((speaker) => [bigEndian(speaker), new Uint8Array(16)]);
  const audio = await openAiff(aiff(common(3), chunk('CHAN', new Uint8Array(8), bigEndian(3), ...descriptions), SOUND));
  expect(audio.speakers).toEqual(['FL', 'FR', 'FC']);
  expectSameSamples(await readSamples(audio, 1, 2), [VALUES[4], VALUES[5], VALUES[3]]);
});

test('a file that is cut anywhere gives its whole samples and a warning, or an error if it has none', async () => {
  const file = aiff(common(), SOUND);
  for (let size = 0; size < file.length - 1; size++) {
    const sampleCount = (size - 57) >> 1;
    const opening = open(file.subarray(0, size));
    if (sampleCount < 1) await expect(opening).rejects.toThrow(/cut short|there is no/);
    else expect(await opening).toMatchObject([{ sampleCount }, [expect.stringContaining('cut short')]]);
  }
});

test('damaged markers cost only the loop', async () => {
  const opened = await open(aiff(common(), chunk('MARK', word(9), word(0)), SOUND));
  expect(opened).toMatchObject([{ sampleCount: 300 }, [expect.stringContaining('num_markers is 9')]]);
});

describeWithPrograms(['ffmpeg', 'sox'], 'beside other programs', () => {
  const stereo = sound(70_001);

  test.each(['s8', 'u8', 's16be', 's16le', 's24be', 's32be', 'f32be', 'f64be', 'mulaw', 'alaw'])(
    'pcm_%s reads as in FFmpeg',
    async (codec) => {
      const file = encoded(stereo, 'aiff', `-af volume=1.7 -c:a pcm_${codec}`);
      const [audio, warnings] = await open(file);
      const samples = await readSamples(audio);
      expectSameSamples(samples, decodeWithFfmpeg(file), codec.startsWith('f') ? 1 : 0);
      await expectExactRanges(audio, samples);
      expect([audio.sampleRate, warnings]).toEqual([44100, []]);
    },
  );

  test.each([
    ['FFmpeg', () => encoded(stereo, '-', '-f aiff')],
    [
      'sox',
      () =>
        runProgram('sox', '-t s16 -r 44100 -c 2 - -t aiff -'.split(' '), {
          input: new Uint8Array(stereo.samples.buffer),
        }),
    ],
    [
      'sox, as AIFF-C,',
      () =>
        runProgram('sox', '-t s16 -r 44100 -c 2 - -b 24 -t aifc -'.split(' '), {
          input: new Uint8Array(stereo.samples.buffer),
        }),
    ],
  ])('what %s wrote to a pipe is read to its end', async (_name, file) => {
    const [audio, warnings] = await open(file());
    expectSameSamples(await readSamples(audio), stereo.samples);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['quad', 'FL FR BL BR'],
    ['5.1', 'FL FR FC LFE BL BR'],
    ['6.0', 'FL FR FC BC SL SR'],
  ])('%s has its speakers', async (layout, speakers) => {
    const many = sound(900, speakers.split(' ').length);
    const audio = await openAiff(encoded(many, 'aiff', '', layout));
    expect(audio.speakers.join(' ')).toBe(speakers);
    expectSameSamples(await readSamples(audio), many.samples);
  });

  test('an ID3 chunk gives the loop', async () => {
    expect((await openAiff(encoded(stereo, 'aiff', '-write_id3v2 1 -metadata LOOPSTART=9'))).loop).toEqual({
      start: 9,
      end: 70_001,
    });
  });

  test('another codec is named', async () => {
    await expect(openAiff(encoded(stereo, 'aiff', '-c:a adpcm_ima_qt'))).rejects.toMatchObject({
      code: 'unsupported',
      reason: expect.stringContaining('"ima4"'),
    });
  });

  describeWithCorpus('real files', () => {
    test.each([
      ['heli_loop', { start: 36, end: 65_308 }],
      ['ttrailer_shortloop', { start: 0, end: 335_301 }],
      ['shell_drop1', null],
    ])("%s has FFmpeg's samples, and the loop that CRI's encoder took from it", async (name, loop) => {
      const file = corpusBytes(`../corpus-adx2/hca-source/${name}.aif`);
      const audio = await openAiff(file);
      expect(audio.loop).toEqual(loop);
      expectSameSamples(await readSamples(audio), decodeWithFfmpeg(file));
    });
  });
});
