import { adxPredictors, predictAdxSample } from '@crikit/adpcm';
import type { AdxHeader } from '@crikit/adx';
import { alignUp, type PcmSource } from '@crikit/core';
import { BLOCK_SAMPLES } from './search/block.js';

/** Enough of the loop's start to fill the tail and the rest of its frame, and to bridge a short gap before them. */
const KEPT_SAMPLES = 8 * BLOCK_SAMPLES;

/** Copies what `chunk`, which starts at value `from`, has of the stretch that `kept` stands for from `keptFrom` on. */
function keep(kept: Int16Array, keptFrom: number, chunk: Int16Array, from: number): void {
  const part = chunk.subarray(Math.max(0, keptFrom - from), Math.max(0, keptFrom + kept.length - from));
  if (part.length > 0) kept.set(part, Math.max(0, from - keptFrom));
}

/** Lets the last two samples of each channel, which are at the start of `samples`, die away as the predictor would. */
function ringOut(samples: Int16Array, header: AdxHeader): Int16Array {
  const { channels } = header;
  const [c1, c2] = adxPredictors({ ...header, encoding: 3 })[0];
  for (let at = 2 * channels; at < samples.length; at++) {
    const next = predictAdxSample(c1, c2, samples[at - channels], samples[at - 2 * channels], false);
    // A prediction rounds down, which would leave a small offset in place of silence.
    samples[at] = Math.max(-32768, Math.min(32767, next < 0 ? next + 1 : next));
  }
  return samples.subarray(2 * channels);
}

/**
 * The samples that go into the file: the silence in front of a loop, the audio, and a tail up to a whole frame. A step
 * down to silence in the tail would coarsen the block that it shares with real samples, which at the end of a loop is
 * a click. So the tail goes on into the loop's start if the loop ends nearby, and otherwise dies away.
 */
export async function* paddedAudio(pcm: PcmSource, header: AdxHeader): AsyncGenerator<Int16Array, void, void> {
  const { channels, sampleCount } = pcm;
  const loop = header.loop && pcm.loop;
  const paddingSamples = header.loop?.paddingSamples ?? 0;
  const tailSamples = alignUp(header.sampleCount, BLOCK_SAMPLES) - paddingSamples - sampleCount;
  const loopHead = new Int16Array(KEPT_SAMPLES * channels);
  const ending = new Int16Array((2 + tailSamples) * channels);

  yield new Int16Array(paddingSamples * channels);
  let position = 0;
  for await (const chunk of pcm.chunks({ reuseBuffers: true })) {
    if (loop) keep(loopHead, loop.start * channels, chunk, position);
    keep(ending, (sampleCount - 2) * channels, chunk, position);
    position += chunk.length;
    yield chunk;
  }

  if (!loop || sampleCount - loop.end >= BLOCK_SAMPLES) return yield ringOut(ending, header);
  const loopValues = (loop.end - loop.start) * channels;
  const gap = (sampleCount - loop.end) * channels;
  yield new Int16Array(tailSamples * channels).map((_zero, at) => loopHead[(gap + at) % loopValues]);
}
