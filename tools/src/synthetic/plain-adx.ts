import type { Pcm } from '@crikit/core';

/**
 * What a textbook one-pass ADX encoder's output decodes to: the scale is the block's largest residual over 7, and each
 * code is the nearest. It is the baseline for `fast`, and shares no code with it.
 */
export function plainAdxEncoding({ samples, channels, sampleRate, sampleCount }: Pcm): Int16Array {
  const a = Math.SQRT2 - Math.cos((2 * Math.PI * 500) / sampleRate);
  const b = Math.SQRT2 - 1;
  const c = (a - Math.sqrt((a + b) * (a - b))) / b;
  const predict = (from: Int16Array, at: number): number =>
    (Math.trunc(c * 8192) * (at < channels ? 0 : from[at - channels]) +
      Math.trunc(c * c * -4096) * (at < 2 * channels ? 0 : from[at - 2 * channels])) >>
    12;
  const decoded = samples.slice();
  for (let first = 0; first < sampleCount; first += 32) {
    for (let channel = 0; channel < channels; channel++) {
      const places = Array.from(
        { length: Math.min(32, sampleCount - first) },
        (_unused, at) => (first + at) * channels + channel,
      );
      const scale = Math.ceil(Math.max(1, ...places.map((at) => Math.abs(samples[at] - predict(decoded, at)) / 7)));
      for (const at of places) {
        const code = Math.max(-8, Math.min(7, Math.round((samples[at] - predict(decoded, at)) / scale)));
        decoded[at] = Math.max(-32768, Math.min(32767, predict(decoded, at) + code * scale));
      }
    }
  }
  return decoded;
}
