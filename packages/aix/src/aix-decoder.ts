import { type AdxOptions, openAdx } from '@crikit/adx';
import {
  type Audio,
  type ByteInput,
  type ByteSource,
  checkLimit,
  createPcmSource,
  CrikitError,
  LIMITS,
  type Loop,
  type LoopOptions,
  type Pcm,
  readPcm,
  regroup,
  unrollLoop,
} from '@crikit/core';
import { checkedSource, checkOptions } from '@crikit/core/internal';
import { type AixHeader, FORMAT, readAixHeader, readLayers } from './aix-reader.js';
import { rolesOf } from './segment-roles.js';
import { isSurround, SURROUND_SPEAKERS } from './surround.js';

const CHUNK_SAMPLES = 1 << 14;

interface Segment {
  start: number;
  sampleCount: number;
  layers: Audio[];
}

async function openSegments(sources: ByteSource[][], header: AixHeader, options: AdxOptions): Promise<Segment[]> {
  const segments: Segment[] = [];
  let start = 0;
  for (const [index, layerSources] of sources.entries()) {
    const layers: Audio[] = [];
    try {
      for (const source of layerSources) layers.push(await openAdx(source, { ...options, readThrough: true }));
    } catch (error) {
      if (index === 0 || !(error instanceof CrikitError) || error.code !== 'truncated') throw error;
      options.onWarning?.(error);
      break;
    }
    const odd = layers.findIndex(({ channels }, at) => channels !== (segments.at(0)?.layers ?? layers)[at].channels);
    if (odd >= 0)
      throw new CrikitError('malformed', `layer ${odd} has another number of channels in segment ${index}`, {
        format: FORMAT,
      });

    const stated = header.segments[index].sampleCount;
    const sampleCount = Math.min(stated, ...layers.map((layer) => layer.sampleCount));
    if (sampleCount < stated) {
      options.onWarning?.(
        new CrikitError('truncated', `segment ${index} has ${sampleCount} of its ${stated} samples`, {
          format: FORMAT,
        }),
      );
    }
    segments.push({ start, sampleCount, layers });
    start += sampleCount;
  }
  return segments;
}

/** No field holds the loop: it follows from the number of segments. */
function loopOf(segments: readonly Segment[], count: number): Loop | null {
  const roles = rolesOf(count);
  const [first, last] = roles ? [segments.at(roles.intro), segments.at(roles.intro + roles.loop - 1)] : [];
  const loop = first && last && { start: first.start, end: last.start + last.sampleCount };
  return loop && loop.start < loop.end ? loop : null;
}

async function* interleave(
  layers: readonly Audio[],
  channels: number,
  start: number,
  end: number,
): AsyncGenerator<Int16Array> {
  const readers = layers.map((layer) =>
    regroup(layer.chunks({ start, end, reuseBuffers: true }), CHUNK_SAMPLES * layer.channels),
  );
  const output = new Int16Array(Math.min(CHUNK_SAMPLES, end - start) * channels);
  for (let at = start; at < end; at += CHUNK_SAMPLES) {
    let firstChannel = 0;
    for (const [index, { channels: own }] of layers.entries()) {
      const chunk = (await readers[index].next()).value as Int16Array;
      for (let channel = 0; channel < own; channel++) {
        for (let from = channel, to = firstChannel + channel; from < chunk.length; from += own, to += channels)
          output[to] = chunk[from];
      }
      firstChannel += own;
    }
    yield output.subarray(0, Math.min(CHUNK_SAMPLES, end - at) * channels);
  }
}

/** Opens an AIX as one sound. Its channels are in layer order, which for 5.1 is front, rear, centre and LFE. */
export async function openAix(input: ByteInput, options: AdxOptions = {}): Promise<Audio> {
  checkOptions(options);
  const source = checkedSource(input);
  const header = await readAixHeader(source);
  const segments = await openSegments(await readLayers(source, header, options), header, options);
  const { layers } = segments[0];
  const channels = layers.reduce((sum, layer) => sum + layer.channels, 0);
  checkLimit('the number of channels', channels, LIMITS.channels, { format: FORMAT });
  const sampleCount = segments.reduce((sum, segment) => sum + segment.sampleCount, 0);
  const info = { channels, sampleRate: header.sampleRate, sampleCount, loop: loopOf(segments, header.segments.length) };
  const speakers = isSurround(layers.map((layer) => layer.channels)) ? SURROUND_SPEAKERS : undefined;

  const pcm = createPcmSource({ ...info, speakers }, async function* (start, end) {
    for (const segment of segments) {
      const [from, to] = [Math.max(0, start - segment.start), Math.min(segment.sampleCount, end - segment.start)];
      if (from < to) yield* interleave(segment.layers, channels, from, to);
    }
  });
  const cipher = segments.flatMap((segment) => segment.layers).find((layer) => layer.cipher !== null)?.cipher ?? null;
  return {
    ...pcm,
    kind: 'audio',
    format: FORMAT,
    cipher,
    details: { layers: layers.length, segments: header.segments.length },
  };
}

/** Decodes a whole AIX into memory. */
export async function decodeAix(input: ByteInput, options: AdxOptions & LoopOptions = {}): Promise<Pcm> {
  return readPcm(unrollLoop(await openAix(input, options), options));
}
