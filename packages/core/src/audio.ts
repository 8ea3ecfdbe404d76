import { badArgument, isObject } from './arguments.js';
import { CrikitError } from './errors.js';
import type { JsonObject } from './json.js';
import type { Speaker } from './speakers.js';

/** A stretch that repeats, in samples a channel. */
export interface Loop {
  /** The first sample of the loop. */
  readonly start: number;
  /** The sample after the last one. */
  readonly end: number;
}

/** The facts about a sound. */
export interface AudioInfo {
  /** The number of channels. */
  readonly channels: number;
  /** Samples a second. */
  readonly sampleRate: number;
  /** Samples a channel: exactly as many as decoding gives, even if a header claims more. */
  readonly sampleCount: number;
  /** The loop, if there is one. */
  readonly loop: Loop | null;
  /** The speaker that each channel is meant for, if the file says. */
  readonly speakers?: readonly Speaker[];
}

/** A whole sound in memory. */
export interface Pcm extends AudioInfo {
  /** 16-bit samples, channels interleaved. */
  readonly samples: Int16Array;
}

/** Which part of a sound to read, and how. */
export interface ChunkOptions {
  /** The first sample a channel. Seeking is exact: the samples are those that decoding from 0 would give. */
  start?: number;
  /** The sample to stop before. */
  end?: number;
  /** Lets a chunk be overwritten once the next is asked for, which saves a copy. */
  reuseBuffers?: boolean;
}

/** A sound that is decoded on demand. It can be read any number of times, and by several readers at once. */
export interface PcmSource extends AudioInfo {
  /** Interleaved 16-bit samples, in chunks that each hold the same number for every channel. */
  chunks(options?: ChunkOptions): AsyncIterable<Int16Array>;
}

/** A file that opened as audio. Its facts need no key; its chunks may. */
export interface Audio extends PcmSource {
  /** Tells audio from a container. */
  readonly kind: 'audio';
  /** The format's id, such as `adx`. */
  readonly format: string;
  /** The number of the format's cipher if decoding needs a key, and otherwise null. */
  readonly cipher: number | null;
  /** A loop that the file states and that does not lie inside its samples. `loop` is then null. */
  readonly invalidLoop?: string;
  /** Facts that only this format has, for display. */
  readonly details: JsonObject;
}

/** Yields exactly the samples from `start` up to `end`, with `start < end`. It may reuse one buffer for them all. */
export type RangeDecoder = (start: number, end: number) => AsyncIterable<Int16Array> | Iterable<Int16Array>;

/** Makes a {@link PcmSource} of a decoder, adding the checks on the range and the copies that callers may ask for. */
export function createPcmSource(
  { channels, sampleRate, sampleCount, loop, speakers }: AudioInfo,
  decode: RangeDecoder,
): PcmSource {
  async function* chunks({ start = 0, end = sampleCount, reuseBuffers }: ChunkOptions = {}): AsyncIterable<Int16Array> {
    const stop = Math.min(end, sampleCount);
    if (!Number.isInteger(start) || !Number.isInteger(stop) || start < 0 || end < start) {
      throw new CrikitError('argument', `${start} to ${end} is not a range of samples`);
    }
    if (start >= stop) return;
    for await (const chunk of decode(start, stop)) if (chunk.length > 0) yield reuseBuffers ? chunk : chunk.slice();
  }
  // A caller that changes the number of channels may have copied the old ones' speakers along.
  return { channels, sampleRate, sampleCount, loop, ...(speakers?.length === channels && { speakers }), chunks };
}

/** Throws an `argument` error unless this is a sound that is decoded on demand. */
export function checkPcmSource(source: unknown): void {
  if (!isObject(source) || typeof source.chunks !== 'function')
    throw badArgument('the audio', source, 'an opened sound', 'toPcmSource makes one of samples in memory.');
}

/** Decodes a source, or a range of it, into memory. */
export async function readSamples(source: PcmSource, start = 0, end = Infinity): Promise<Int16Array> {
  checkPcmSource(source);
  const stop = Math.min(end, source.sampleCount);
  const samples = new Int16Array(Math.max(0, stop - start) * source.channels);
  let filled = 0;
  for await (const chunk of source.chunks({
    start,
    end: end === Infinity ? Math.max(start, stop) : end,
    reuseBuffers: true,
  })) {
    samples.set(chunk, filled);
    filled += chunk.length;
  }
  return samples;
}

/** Decodes a whole source into memory, with its facts. */
export async function readPcm(source: PcmSource): Promise<Pcm> {
  checkPcmSource(source);
  const { channels, sampleRate, sampleCount, loop, speakers } = source;
  return { channels, sampleRate, sampleCount, loop, ...(speakers && { speakers }), samples: await readSamples(source) };
}

/**
 * Regroups chunks into ones of exactly `length` values, for encoders that work on whole blocks. Only the last may be
 * shorter. Each is valid only until the next is asked for.
 * @internal
 */
export async function* regroup(chunks: AsyncIterable<Int16Array>, length: number): AsyncGenerator<Int16Array> {
  const group = new Int16Array(length);
  let filled = 0;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const part = chunk.subarray(at, at + length - filled);
      at += part.length;
      if (part.length === length) {
        yield part;
        continue;
      }
      group.set(part, filled);
      filled = (filled + part.length) % length;
      if (filled === 0) yield group;
    }
  }
  if (filled > 0) yield group.subarray(0, filled);
}
