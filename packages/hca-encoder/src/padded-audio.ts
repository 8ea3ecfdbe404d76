import { type Loop, type PcmSource, readSamples } from '@crikit/core';
import { type HcaLayout, LOOP_TAIL_SAMPLES, OVERLAP_SAMPLES } from './hca-layout.js';

/** The samples that would be at `start` and after it, if the loop had always been playing and never stopped. */
async function looped(pcm: PcmSource, loop: Loop, start: number, count: number): Promise<Int16Array> {
  const { channels } = pcm;
  const length = loop.end - loop.start;
  const from = loop.start + ((((start - loop.start) % length) + length) % length);
  const upToSeam = await readSamples(pcm, from, Math.min(loop.end, from + count));
  const again = await readSamples(pcm, loop.start, Math.min(loop.end, loop.start + count - upToSeam.length / channels));
  return new Int16Array(count * channels).map((_zero, at) =>
    at < upToSeam.length ? upToSeam[at] : again[(at - upToSeam.length) % again.length],
  );
}

/**
 * The samples that the frames are made from: the delay, the sound, the padding, and the 128 that the last transform
 * looks ahead. A step to silence spreads over every band and coarsens its whole frame, which at a loop's seam is a
 * click. So where the sound starts or ends at the seam, the samples beside it are those from the seam's other side.
 */
export async function* paddedAudio(pcm: PcmSource, layout: HcaLayout): AsyncGenerator<Int16Array, void, void> {
  const { channels, sampleCount, loop } = pcm;
  const leadSamples = loop ? Math.max(0, OVERLAP_SAMPLES - loop.start) : 0;
  yield new Int16Array((layout.delaySamples - leadSamples) * channels);
  if (loop && leadSamples > 0) yield await looped(pcm, loop, -leadSamples, leadSamples);

  yield* pcm.chunks({ reuseBuffers: true });

  const tailSamples = layout.paddingSamples + OVERLAP_SAMPLES;
  const endsAtSeam = loop && sampleCount - loop.end < LOOP_TAIL_SAMPLES;
  yield endsAtSeam ? await looped(pcm, loop, sampleCount, tailSamples) : new Int16Array(tailSamples * channels);
}
