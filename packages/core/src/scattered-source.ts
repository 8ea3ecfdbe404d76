import type { ByteSource } from './byte-source.js';
import { settleIn } from './joined-source.js';

/** Fragments closer together than this are fetched in one read. */
const NEARBY_BYTES = 1 << 14;
const SPAN_BYTES = 1 << 20;

/** A stream that lies in fragments across a file, as in a movie's packets. It keeps 16 bytes for each. @internal */
export class ScatteredSource implements ByteSource {
  readonly isExact = true;
  /** For each fragment its offset in the file and then its offset in the stream. */
  #fragments = new Float64Array(64);
  #count = 0;
  #size = 0;
  /** Kept between reads, but never used by two at once. */
  #spareSpan: Uint8Array | undefined;

  constructor(private readonly file: ByteSource) {}

  get size(): number {
    return this.#size;
  }

  /** Adds the next fragment. It must lie further on in the file than the last. */
  append(fileOffset: number, length: number): void {
    if (length <= 0) return;
    if (2 * this.#count + 4 > this.#fragments.length) {
      const grown = new Float64Array(2 * this.#fragments.length);
      grown.set(this.#fragments);
      this.#fragments = grown;
    }
    this.#fragments[2 * this.#count++] = fileOffset;
    this.#fragments[2 * this.#count + 1] = this.#size += length;
  }

  #fragmentAt(offset: number): number {
    let [low, high] = [0, this.#count - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#fragments[2 * middle + 1] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Where the byte at `offset` in the stream, which is in or at the end of `fragment`, lies in the file. */
  #inFile(fragment: number, offset: number): number {
    return this.#fragments[2 * fragment] + offset - this.#fragments[2 * fragment + 1];
  }

  async read(offset: number, wanted: number, scratch?: Uint8Array): Promise<Uint8Array> {
    const end = Math.min(this.#size, offset + wanted);
    const length = Math.max(0, end - offset);
    const result = scratch?.subarray(0, length) ?? new Uint8Array(length);
    const fragments = this.#fragments;
    const span =
      (length > NEARBY_BYTES ? this.#spareSpan : undefined) ?? new Uint8Array(length > NEARBY_BYTES ? SPAN_BYTES : 0);
    if (span.length > 0) this.#spareSpan = undefined;

    for (let at = offset, first = this.#fragmentAt(offset); at < end;) {
      const spanStart = this.#inFile(first, at);
      const own = Math.min(end, fragments[2 * first + 3]) - at;
      // What is long, or all that is wanted, is worth a read of its own, which saves copying it.
      if (own >= NEARBY_BYTES || own === length) {
        const room = result.subarray(at - offset, at - offset + own);
        settleIn(room, await this.file.read(spanStart, own, room));
        [at, first] = [at + own, first + 1];
        continue;
      }
      let last = first;
      let spanEnd = this.#inFile(last, Math.min(end, fragments[2 * last + 3]));
      while (fragments[2 * last + 3] < end && fragments[2 * last + 2] - spanEnd < NEARBY_BYTES) {
        const further = this.#inFile(last + 1, Math.min(end, fragments[2 * last + 5]));
        if (further - spanStart > SPAN_BYTES) break;
        spanEnd = further;
        last++;
      }
      const bytes = await this.file.read(
        spanStart,
        spanEnd - spanStart,
        spanEnd - spanStart <= span.length ? span : undefined,
      );
      for (; first <= last; first++) {
        const from = this.#inFile(first, at) - spanStart;
        const count = Math.min(end, fragments[2 * first + 3]) - at;
        result.set(bytes.subarray(from, from + count), at - offset);
        at += count;
      }
    }
    if (span.length > 0) this.#spareSpan = span;
    return result;
  }
}
