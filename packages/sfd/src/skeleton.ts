// A skeleton is all of a movie but its streams' bytes: enough, with those, to write the same file again whatever muxer
// made it. It is a list of records, each a gap (its length and its bytes) and then a payload (its stream id and its
// length). Id 0 means no payload. A gap is stored as its difference from the last one of its length, which leaves little
// but zeros to deflate.
import {
  type ByteSink,
  type ByteSource,
  checkLimit,
  concatBytes,
  copyBytes,
  CrikitError,
  withReadAhead,
} from '@crikit/core';
import { writeTo } from '@crikit/core/internal';
import type { Window } from './demux/unit-scanner.js';
import { FORMAT } from './sofdec.js';

const MAX_BYTES = 256 << 20;
/** Longer gaps are header packs and padding, which do not repeat. */
const MAX_REPEATING_GAP = 256;
const PART_BYTES = 1 << 16;
/** The most that a record takes besides its gap. */
const RECORD_BYTES = 10;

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

/** Builds a skeleton while a movie is being scanned. */
export class SkeletonRecorder {
  readonly #parts: Uint8Array<ArrayBuffer>[] = [];
  readonly #history = new GapHistory();
  #part = new Uint8Array();
  #filled = 0;
  #size = 0;
  /** The offset in the file up to which all is recorded. */
  #position = 0;

  #number(value: number): void {
    for (; value >= 0x80; value >>>= 7) this.#part[this.#filled++] = value | 0x80;
    this.#part[this.#filled++] = value;
  }

  /** Records the gap up to `offset` in the file, and the payload that starts there. With no payload, `id` is 0. */
  add(window: Window, offset: number, id: number, length: number): void {
    const start = this.#position - window.offset;
    const gapLength = offset - this.#position;
    this.#position = offset + length;
    if ((this.#size += gapLength + RECORD_BYTES) > MAX_BYTES) return;
    if (this.#filled + gapLength + RECORD_BYTES > this.#part.length) {
      this.#parts.push(this.#part.subarray(0, this.#filled));
      this.#part = new Uint8Array(PART_BYTES + gapLength);
      this.#filled = 0;
    }
    this.#number(gapLength);
    const before = this.#history.before(gapLength);
    const [part, { bytes }] = [this.#part, window];
    for (let at = 0, to = this.#filled; at < gapLength; at++) {
      part[to++] = bytes[start + at] - before[at];
      before[at] = bytes[start + at];
    }
    this.#filled += gapLength;
    this.#number(id);
    this.#number(length);
  }

  async deflate(): Promise<Uint8Array> {
    checkLimit("the size of the movie's layout", this.#size, MAX_BYTES, { format: FORMAT });
    return transform([...this.#parts, this.#part.subarray(0, this.#filled)], new CompressionStream('deflate'));
  }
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
    while (position < bytes.length) {
      const gapLength = number();
      if (!(gapLength <= bytes.length - position)) throw damaged();
      const gap = history.before(gapLength);
      for (let at = 0; at < gapLength; at++) gap[at] += bytes[position++];
      yield { gap, id: number(), length: number() };
    }
  }

  /** The movie's first bytes, which must come before any payload. */
  head(length: number): Uint8Array {
    const gaps: Uint8Array[] = [];
    for (const { gap, id } of this.records()) {
      gaps.push(copyBytes(gap));
      if (id !== 0) break;
    }
    return concatBytes(gaps).subarray(0, length);
  }

  /** The size of each stream by id, in the order that they are first met. */
  sizes(): Map<number, number> {
    const sizes = new Map<number, number>();
    for (const { id, length } of this.records()) if (length > 0) sizes.set(id, (sizes.get(id) ?? 0) + length);
    return sizes;
  }

  /** Whether these streams have exactly the ids and the sizes that it has room for. */
  fits(streams: ReadonlyMap<number, ByteSource>): boolean {
    const sizes = this.sizes();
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
      await writeTo(sink, gap);
      const feed = feeds.get(id);
      if (!feed) continue;
      await writeTo(sink, await feed.source.read(feed.offset, length));
      feed.offset += length;
      doneBytes += length;
      if (++count % 256 === 0) await onProgress(doneBytes / totalBytes);
    }
  }
}
