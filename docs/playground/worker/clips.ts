import { checkpoint, type PcmSource, type TaskOptions } from '@crikit/core';
import type { PcmInput } from 'crikit';
import { formatTime } from '../logic/wording.js';
import type { Clip } from '../protocol.js';

/** Web Audio needs a whole sound in memory to loop it without a gap. This many values take 256 MiB. */
const MAX_CLIP_VALUES = 1 << 26;
const FULL_SCALE = 32768;

/** Decodes a sound for playing. More than two channels are folded, in turn, into left and right. */
export async function toClip(pcm: PcmSource, task: TaskOptions): Promise<Clip> {
  const { channels, sampleRate, sampleCount, loop } = pcm;
  const planeCount = Math.min(channels, 2);
  const length = Math.min(sampleCount, MAX_CLIP_VALUES / planeCount);
  const planes = Array.from({ length: planeCount }, () => new Float32Array(length));
  const gain = 1 / (FULL_SCALE * Math.ceil(channels / planeCount));
  let filled = 0;
  for await (const chunk of pcm.chunks({ end: length, reuseBuffers: true })) {
    for (let channel = 0; channel < channels; channel++) {
      const plane = planes[channel % planeCount];
      for (let from = channel, to = filled; from < chunk.length; from += channels) plane[to++] += chunk[from] * gain;
    }
    await checkpoint(task, (filled += chunk.length / channels) / length);
  }
  if (length < sampleCount)
    task.onNote?.(`only the first ${formatTime(length / sampleRate)} plays; saving gives it all`);
  return { sampleRate, loop, planes };
}

/** What the browser decoded, as 16-bit samples. */
export function toPcm({ planes, sampleRate, loop }: Clip): PcmInput {
  const channels = planes.length;
  const samples = new Int16Array(channels * planes[0].length);
  planes.forEach((plane, channel) => {
    for (let at = 0; at < plane.length; at++)
      samples[at * channels + channel] = Math.max(-FULL_SCALE, Math.min(32767, Math.round(plane[at] * FULL_SCALE)));
  });
  return { channels, sampleRate, samples, loop };
}
