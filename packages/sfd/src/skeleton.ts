// A skeleton is all of a movie but its streams' bytes: enough, with those, to write the same file again whatever muxer
// made it. It is a list of records, each a gap (its length and its bytes) and then a payload (its stream id and its
// length). The last has id 0. A gap is stored as its difference from the last one of its length, which leaves little
// but zeros to deflate.
import {
  type ByteSink,
  type ByteSource,
  checkLimit,
  concatBytes,
  copyBytes,
  CrikitError,
  type ScatteredSource,
  withReadAhead,
} from '@crikit/core';
import type { Movie } from './demux/movie.js';
import { FORMAT } from './sofdec.js';

const MAX_BYTES = 256 << 20;
/** Longer gaps are header packs and padding, which do not repeat. */
const MAX_REPEATING_GAP = 256;
const WINDOW_BYTES = 1 << 20;

async function transform(
  parts: Uint8Array<ArrayBuffer>[],
  stream: CompressionStream | DecompressionStream,
): Promise<Uint8Array> {
  const reader = new Blob(parts).stream().pipeThrough(stream).getReader();
  const results: Uint8Array[] = [];
  for (let size = 0, step = await reader.read(); !step.done; step = await reader.read()) {
    checkLimit("the size of the movie's layout", (size += step.value.length), MAX_BYTES, { format: FORMAT });
    results.push(step.value);
  }
  return concatBytes(results);
}

class GapHistory {
  readonly #last: (Uint8Array | undefined)[] = [];

  /** The last gap of this length, for the caller to update. */
  before(length: number): Uint8Array {
    return length > MAX_REPEATING_GAP ? new Uint8Array(length) : (this.#last[length] ??= new Uint8Array(length));
  }
}

class SkeletonWriter {
  bytes = new Uint8Array(1 << 16);
  length = 0;
  readonly #history = new GapHistory();

  #number(value: number): void {
    for (; value >= 0x80; value >>>= 7) this.bytes[this.length++] = value | 0x80;
    this.bytes[this.length++] = value;
  }

  add(window: Uint8Array, gapStart: number, gapLength: number, id: number, payloadLength: number): void {
    if (this.length + gapLength + 16 > this.bytes.length) {
      checkLimit("the size of the movie's layout", this.length + gapLength, MAX_BYTES, { format: FORMAT });
      this.bytes = concatBytes([this.bytes, new Uint8Array(this.bytes.length + gapLength)]);
    }
    this.#number(gapLength);
    const before = this.#history.before(gapLength);
    for (let at = 0; at < gapLength; at++) {
      this.bytes[this.length++] = window[gapStart + at] - before[at];
      before[at] = window[gapStart + at];
    }
    this.#number(id);
    this.#number(payloadLength);
  }
}

/** A movie's skeleton, deflated. */
export async function readSkeleton({ source, streams }: Movie): Promise<Uint8Array> {
  const cursors = streams.map(({ id, source: stream }) => ({ id, stream: stream as ScatteredSource, next: 0 }));
  const writer = new SkeletonWriter();
  const scratch = new Uint8Array(Math.min(WINDOW_BYTES, source.size));
  let window: Uint8Array = new Uint8Array();
  let windowStart = 0;
  for (let position = 0, isDone = false; !isDone;) {
    const soonest = cursors.reduce((a, b) => (b.stream.fileOffsetOf(b.next) < a.stream.fileOffsetOf(a.next) ? b : a));
    const offset = Math.min(source.size, soonest.stream.fileOffsetOf(soonest.next));
    isDone = offset === source.size;
    if (offset > windowStart + window.length) {
      checkLimit("the size of the movie's layout", offset - position, MAX_BYTES, { format: FORMAT });
      window = await source.read(
        position,
        Math.max(scratch.length, offset - position),
        offset - position <= scratch.length ? scratch : undefined,
      );
      windowStart = position;
    }
    const length = isDone ? 0 : soonest.stream.lengthOf(soonest.next++);
    writer.add(window, position - windowStart, offset - position, isDone ? 0 : soonest.id, length);
    position = offset + length;
  }
  return transform([writer.bytes.subarray(0, writer.length)], new CompressionStream('deflate'));
}

const damaged = (cause?: unknown): CrikitError =>
  new CrikitError('malformed', "the movie's skeleton is damaged", {
    format: FORMAT,
    hint: 'Extract the original again.',
    cause,
  });

/** A skeleton, ready to be filled. */
export class Skeleton {
  private constructor(private readonly bytes: Uint8Array) {}

  static async inflate(deflated: Uint8Array): Promise<Skeleton> {
    try {
      return new Skeleton(await transform([copyBytes(deflated)], new DecompressionStream('deflate')));
    } catch (cause) {
      throw cause instanceof CrikitError ? cause : damaged(cause);
    }
  }

  /** Each gap is valid until the next record is asked for. */
  *records(): Generator<{ gap: Uint8Array; id: number; length: number }, void> {
    const { bytes } = this;
    const history = new GapHistory();
    let position = 0;
    const number = (): number => {
      for (let value = 0, weight = 1; position < bytes.length; weight *= 0x80) {
        value += (bytes[position] & 0x7f) * weight;
        if (bytes[position++] < 0x80) return value;
      }
      throw damaged();
    };
    for (let id = -1; id !== 0;) {
      const gapLength = number();
      if (!(gapLength <= bytes.length - position)) throw damaged();
      const gap = history.before(gapLength);
      for (let at = 0; at < gapLength; at++) gap[at] += bytes[position++];
      id = number();
      yield { gap, id, length: number() };
    }
  }

  /** Whether these streams have exactly the ids and the sizes that it has room for. */
  fits(streams: ReadonlyMap<number, ByteSource>): boolean {
    const sizes = new Map<number, number>();
    for (const { id, length } of this.records()) if (length > 0) sizes.set(id, (sizes.get(id) ?? 0) + length);
    return [...sizes.keys(), ...streams.keys()].every((id) => (sizes.get(id) ?? 0) === streams.get(id)?.size);
  }

  /** Writes the movie with streams that fit. */
  async fill(
    streams: ReadonlyMap<number, ByteSource>,
    sink: ByteSink,
    onProgress: (fraction: number) => Promise<void>,
  ): Promise<void> {
    const feeds = new Map([...streams].map(([id, source]) => [id, { source: withReadAhead(source), offset: 0 }]));
    const totalBytes = [...streams.values()].reduce((sum, { size }) => sum + size, 0);
    let [count, doneBytes] = [0, 0];
    for (const { gap, id, length } of this.records()) {
      await sink.write(gap);
      const feed = feeds.get(id);
      if (!feed) continue;
      await sink.write(await feed.source.read(feed.offset, length));
      feed.offset += length;
      doneBytes += length;
      if (++count % 256 === 0) await onProgress(doneBytes / totalBytes);
    }
  }
}
