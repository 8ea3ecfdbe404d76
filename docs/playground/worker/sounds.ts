// Sounds are read a stretch at a time, so that one of any length plays at once and takes little memory.
import { checkpoint, createPcmSource, type PcmSource, readSamples, type TaskOptions } from '@crikit/core';
import { type ByteSource, openUnlocked, type PcmInput, type TreeNode } from 'crikit';
import type { Clip, NodePath, Peaks, Version } from '../protocol.js';
import { currentNode, pending } from './changes.js';
import { keyOf } from './keys.js';
import { kindOf } from './listing.js';
import { videoSeconds } from './pictures.js';
import { nodeAt, slotAt } from './workspace.js';

const FULL_SCALE = 32768;
const SILENCE_RATE = 48000;
/** The samples to a column in the outline of a whole sound, from which all but the closest views are drawn. */
const OUTLINE_STEP = 256;

const opened = new WeakMap<ByteSource, PcmSource>();
const outlines = new WeakMap<PcmSource, Peaks>();

async function silenceFor(video: TreeNode): Promise<PcmSource> {
  const sampleCount = Math.round((await videoSeconds(video)) * SILENCE_RATE);
  return createPcmSource({ channels: 1, sampleRate: SILENCE_RATE, sampleCount, loop: null }, function* (start, end) {
    for (let at = start; at < end; at += SILENCE_RATE) yield new Int16Array(Math.min(SILENCE_RATE, end - at));
  });
}

export async function soundAt(path: NodePath, version: Version, task: TaskOptions): Promise<PcmSource> {
  const own = version === 'source' ? pending().get(path)?.source : undefined;
  const original = (await slotAt(path)) ? await currentNode(path) : await nodeAt(path);
  const node = own ?? (version === 'new' ? await currentNode(path) : original);
  let sound = opened.get(node.source);
  if (sound) return sound;
  const quiet = { signal: task.signal, onWarning: task.onWarning };
  if ((await kindOf(node)) === 'video') sound = await silenceFor(node);
  else
    sound = own
      ? await openUnlocked(own, quiet)
      : await node.audio({ ...quiet, signal: undefined, key: (await keyOf(original, task))?.key });
  opened.set(node.source, sound);
  return sound;
}

/** More than two channels are folded, in turn, into left and right. */
export async function readClip(sound: PcmSource, from: number, count: number, repeats: boolean): Promise<Clip> {
  const { channels, sampleRate, sampleCount } = sound;
  const loop = repeats ? sound.loop : null;
  const planeCount = Math.min(channels, 2);
  const length = loop ? count : Math.max(0, Math.min(count, sampleCount - from));
  const planes = Array.from({ length: planeCount }, () => new Float32Array(length));
  const gain = 1 / (FULL_SCALE * Math.ceil(channels / planeCount));
  let samples: Int16Array = new Int16Array();
  for (
    let [filled, at, last] = [0, from, -1];
    filled < length;
    filled += samples.length / channels, last = at, at = loop?.start ?? 0
  ) {
    // A short loop comes round many times.
    if (at !== last) samples = await readSamples(sound, at, Math.min(loop?.end ?? sampleCount, at + length - filled));
    if (samples.length === 0) break;
    for (let channel = 0; channel < channels; channel++) {
      const plane = planes[channel % planeCount];
      for (let index = channel, to = filled; index < samples.length && to < length; index += channels)
        plane[to++] += samples[index] * gain;
    }
  }
  return { sampleRate, planes };
}

async function measure(sound: PcmSource, start: number, end: number, step: number, task: TaskOptions): Promise<Peaks> {
  const count = Math.ceil((end - start) / step);
  const [lows, highs] = [new Float32Array(count).fill(1), new Float32Array(count).fill(-1)];
  let done = 0;
  for await (const chunk of sound.chunks({ start, end, reuseBuffers: true })) {
    for (let at = 0; at < chunk.length; at++) {
      const [column, value] = [Math.floor((done + at) / (step * sound.channels)), chunk[at] / FULL_SCALE];
      if (value < lows[column]) lows[column] = value;
      if (value > highs[column]) highs[column] = value;
    }
    await checkpoint(task, (done += chunk.length) / sound.channels / (end - start));
  }
  return { lows, highs };
}

/** At most `columns` peaks, for equal stretches from `start` to `end`. */
export async function readPeaks(
  sound: PcmSource,
  start: number,
  end: number,
  columns: number,
  task: TaskOptions,
): Promise<Peaks> {
  const isClose = (end - start) / columns < OUTLINE_STEP;
  const fine = isClose
    ? await measure(sound, start, end, 1, task)
    : (outlines.get(sound) ?? (await measure(sound, 0, sound.sampleCount, OUTLINE_STEP, task)));
  if (!isClose) outlines.set(sound, fine);
  const [first, length] = isClose ? [0, end - start] : [start / OUTLINE_STEP, (end - start) / OUTLINE_STEP];
  const count = Math.min(columns, Math.ceil(length));
  const edge = (column: number): number => Math.floor(first + (column * length) / count);
  const pick = (values: Float32Array, extreme: (a: number, b: number) => number): Float32Array =>
    new Float32Array(count).map((_peak, column) =>
      values.subarray(edge(column), edge(column + 1)).reduce((a, b) => extreme(a, b), values[edge(column)]),
    );
  return { lows: pick(fine.lows, Math.min), highs: pick(fine.highs, Math.max) };
}

/** What the browser decoded, as 16-bit samples. */
export function toPcm({ planes, sampleRate }: Clip): PcmInput {
  const channels = planes.length;
  const samples = new Int16Array(channels * planes[0].length);
  planes.forEach((plane, channel) => {
    for (let at = 0; at < plane.length; at++)
      samples[at * channels + channel] = Math.max(-FULL_SCALE, Math.min(32767, Math.round(plane[at] * FULL_SCALE)));
  });
  return { channels, sampleRate, samples };
}
