import { expect, test } from '@jest/globals';
import { decodeAdx, readAdxHeader } from '@crikit/adx';
import { type AdxEncodeOptions, encodeAdx } from '@crikit/adx-encoder';
import { seededRandom, snrDb, synthesize } from '@crikit/testing';

const random = seededRandom(5);
const SOUNDS = {
  hiss: Int16Array.from({ length: 9000 }, () => 8000 * (random() - 0.5)),
  hum: Int16Array.from({ length: 9000 }, (_zero, at) => 30000 * Math.sin(at / 40)),
  music: synthesize(9001),
  blip: synthesize(40),
};

async function encoded(samples: Int16Array, options: AdxEncodeOptions, sampleRate = 44100) {
  const bytes = await encodeAdx({ channels: 1, sampleRate, samples }, options);
  return { cutoff: (await readAdxHeader(bytes)).cutoff, snr: snrDb(samples, (await decodeAdx(bytes)).samples) };
}

test.each(Object.entries(SOUNDS))('auto never loses on %s', async (_name, samples) => {
  for (const effort of ['fast', 'normal', 'best'] as const)
    for (const version of [3, 4, 5] as const) {
      const auto = await encoded(samples, { effort, version, cutoff: 'auto' });
      expect(auto.snr).toBeGreaterThanOrEqual((await encoded(samples, { effort, version })).snr);
      expect(auto.cutoff).toBeGreaterThanOrEqual(version === 4 ? 100 : 500);
    }
});

test('hiss gains by a high cut-off, and hum by a low one', async () => {
  const [hiss, hum] = [await encoded(SOUNDS.hiss, { cutoff: 'auto' }), await encoded(SOUNDS.hum, { cutoff: 'auto' })];
  expect(hiss.snr - (await encoded(SOUNDS.hiss, {})).snr).toBeGreaterThan(4);
  expect([hiss.cutoff > 5000, hum.cutoff < 500]).toEqual([true, true]);
});

test('what it picks has the same coefficients in either precision', async () => {
  const coefficients = (round: (value: number) => number, cutoff: number, rate: number) => {
    const [a, b] = [
      round(round(Math.SQRT2) - round(Math.cos(round((2 * Math.PI * cutoff) / rate)))),
      round(round(Math.SQRT2) - 1),
    ];
    const c = round(round(a - round(Math.sqrt(round(round(a + b) * round(a - b))))) / b);
    return [Math.trunc(c * 8192), Math.trunc(round(c * c) * 4096)];
  };
  for (let rate = 8000; rate <= 48000; rate += 997)
    for (const samples of [SOUNDS.hiss, SOUNDS.hum]) {
      const { cutoff } = await encoded(samples.subarray(0, 500), { cutoff: 'auto' }, rate);
      if (cutoff !== 500) expect(coefficients(Math.fround, cutoff, rate)).toEqual(coefficients(Number, cutoff, rate));
    }
});
