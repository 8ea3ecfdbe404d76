import { checkLimit, createPcmSource, CrikitError, LIMITS, type PcmSource, readSamples, regroup } from '@crikit/core';
import { createConverter } from './rate-converter.js';

const MAX_RATIO = 64;
const WINDOW_VALUES = 1 << 13;
/** More than the filter reaches to either side, in samples at the lower of the two rates. */
const FILTER_REACH = 256;

const greatestCommonDivisor = (a: number, b: number): number => (b === 0 ? a : greatestCommonDivisor(b, a % b));

/** `length` samples of the loop played over and over, from `phase` samples into it. */
async function loopedSamples(source: PcmSource, phase: number, length: number): Promise<Int16Array> {
  const samples = new Int16Array(length * source.channels);
  if (!source.loop) return samples;
  const { start, end } = source.loop;
  let from = start + (((phase % (end - start)) + (end - start)) % (end - start));
  for (let filled = 0; filled < length; from = start) {
    const part = await readSamples(source, from, Math.min(end, from + length - filled));
    samples.set(part, filled * source.channels);
    filled += part.length / source.channels;
  }
  return samples;
}

/**
 * The audio with a margin on both sides. Where a loop touches an end of the audio the margin continues the loop, or
 * the filter would see silence there and the seam would click.
 */
async function* withMargins(source: PcmSource, margin: number): AsyncGenerator<Int16Array> {
  const silence = new Int16Array(margin * source.channels);
  yield source.loop?.start === 0 ? await loopedSamples(source, -margin, margin) : silence;
  yield* source.chunks({ reuseBuffers: true });
  yield source.loop?.end === source.sampleCount ? await loopedSamples(source, 0, margin) : silence;
  for (;;) yield silence;
}

/** Changes the sample rate with libsamplerate's sinc filter. The loop points are scaled to match. */
export function resample(source: PcmSource, sampleRate: number): PcmSource {
  if (sampleRate === source.sampleRate) return source;
  const { channels, speakers } = source;
  const ratio = sampleRate / source.sampleRate;
  if (!Number.isInteger(sampleRate) || !(ratio >= 1 / MAX_RATIO && ratio <= MAX_RATIO)) {
    throw new CrikitError('argument', `cannot resample from ${source.sampleRate} Hz to ${sampleRate} Hz`);
  }
  checkLimit('the sample rate', sampleRate, LIMITS.sampleRate);
  const sampleCount = Math.max(1, Math.round(source.sampleCount * ratio));
  const loopStart = Math.min(Math.round((source.loop?.start ?? 0) * ratio), sampleCount - 1);
  const loop = source.loop && { start: loopStart, end: Math.max(loopStart + 1, Math.round(source.loop.end * ratio)) };
  // The margin is a whole number of samples at both rates, so dropping it shifts nothing.
  const period = source.sampleRate / greatestCommonDivisor(source.sampleRate, sampleRate);
  const margin = period * Math.ceil(FILTER_REACH / Math.min(ratio, 1) / period);

  return createPcmSource({ channels, sampleRate, sampleCount, loop, speakers }, async function* (start, end) {
    const converter = await createConverter(channels, source.sampleRate, sampleRate);
    try {
      let position = -Math.round(margin * ratio);
      for await (const chunk of regroup(withMargins(source, margin), Math.ceil(WINDOW_VALUES / channels) * channels)) {
        const output = converter.convert(chunk);
        yield output.subarray(Math.max(0, start - position) * channels, (end - position) * channels);
        position += output.length / channels;
        if (position >= end) return;
      }
    } finally {
      converter.close();
    }
  });
}
