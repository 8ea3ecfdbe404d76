// Inside jest, each look-up of a global is slow.
const { imul, sin } = Math;

/** A repeatable source of numbers from 0 up to 1. */
export function seededRandom(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** Interleaved test audio: on each channel a few swelling tones of its own, over a little noise. */
export function synthesize(sampleCount: number, channels = 1, seed = 1): Int16Array {
  const random = seededRandom(seed);
  const samples = new Int16Array(sampleCount * channels);
  for (let channel = 0; channel < channels; channel++) {
    const tones = [0.03, 0.09, 0.3].map((top) => ({ pitch: top * (0.5 + random() / 2), swell: random() / 1500 }));
    for (let at = 0; at < sampleCount; at++) {
      let sum = (random() - 0.5) * 120;
      for (const { pitch, swell } of tones) sum += 4000 * sin(at * pitch) * (1 + 0.9 * sin(at * swell));
      samples[at * channels + channel] = sum;
    }
  }
  return samples;
}

/** The signal-to-noise ratio of `decoded` against `source`, in decibels, over the length of `source`. */
export function snrDb(source: Int16Array, decoded: Int16Array): number {
  if (decoded.length < source.length) throw new Error(`${decoded.length} samples where ${source.length} are needed`);
  let signal = 0;
  let noise = 0;
  for (let at = 0; at < source.length; at++) {
    signal += source[at] ** 2;
    noise += (source[at] - decoded[at]) ** 2;
  }
  return 10 * Math.log10(signal / noise);
}
