import { describe, expect, test } from '@jest/globals';
import { snrDb, synthesize } from '@crikit/testing';
import { collectBytes, encode, type EncodeOptions, openAudio, type PcmInput, readPcm } from 'crikit';

const through = async (pcm: PcmInput, options: EncodeOptions) =>
  readPcm(await openAudio(await collectBytes((sink) => encode(pcm, sink, options))));

const tone = (hertz: number, sampleRate: number, length: number, phase = 0) =>
  Int16Array.from({ length }, (_zero, at) => 12_000 * Math.sin((2 * Math.PI * hertz * at) / sampleRate + phase));

describe('resampling', () => {
  test.each([
    [48000, 44100],
    [22050, 48000],
  ])('from %d Hz to %d Hz keeps a tone, its phase and its length', async (from, sampleRate) => {
    const { samples } = await through(
      { channels: 1, sampleRate: from, samples: tone(440, from, 2 * from) },
      { sampleRate },
    );
    expect(samples).toHaveLength(2 * sampleRate);
    expect(snrDb(tone(440, sampleRate, samples.length).subarray(500, -500), samples.subarray(500))).toBeGreaterThan(40);
  });

  test('scales a loop, and leaves no click where it wraps', async () => {
    // A whole number of waves that start at their crest, where padding with silence would leave a step.
    const pcm = { channels: 1, sampleRate: 48000, samples: tone(200, 48000, 48000, Math.PI / 2) };
    const { samples, loop } = await through(pcm, { sampleRate: 44100, loop: 'all' });
    expect(loop.end - loop.start).toBe(44100);
    const seam = Int16Array.from([
      ...samples.subarray(loop.end - 441, loop.end),
      ...samples.subarray(loop.start, loop.start + 441),
    ]);
    expect(snrDb(tone(200, 44100, 882, Math.PI / 2), seam)).toBeGreaterThan(35);
  });
});

describe('mixing', () => {
  test('copies mono to both sides', async () => {
    const source = synthesize(5000);
    const { samples } = await through({ channels: 1, sampleRate: 44100, samples: source }, { channels: 2 });
    for (const side of [0, 1])
      expect(
        snrDb(
          source,
          samples.filter((_value, at) => at % 2 === side),
        ),
      ).toBeGreaterThan(30);
  });

  test('averages stereo to mono', async () => {
    const source = synthesize(5000, 2);
    const mean = Int16Array.from({ length: 5000 }, (_zero, at) => (source[2 * at] + source[2 * at + 1]) / 2);
    expect(
      snrDb(mean, (await through({ channels: 2, sampleRate: 44100, samples: source }, { channels: 1 })).samples),
    ).toBeGreaterThan(30);
  });
});

test('an encoding can be cancelled', async () => {
  const control = new AbortController();
  const pcm = { channels: 1, sampleRate: 44100, samples: synthesize(1_000_000) };
  await expect(through(pcm, { signal: control.signal, onProgress: () => control.abort() })).rejects.toMatchObject({
    name: 'AbortError',
  });
});
