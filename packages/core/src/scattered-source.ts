import type { ByteSource } from './byte-source.js';

/** Fragments closer together than this are fetched in one read. */
const NEARBY_BYTES = 1 << 14;
const SPAN_BYTES = 1 << 20;

/** A stream that lies in fragments across a file, as in a movie's packets. It keeps 16 bytes for each. */
export class ScatteredSource implements ByteSource {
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

  /** Where a fragment, counted from 0, lies in the file. Past the last one, that is infinity. */
  fileOffsetOf(fragment: number): number {
    return fragment < this.#count ? this.#fragments[2 * fragment] : Infinity;
  }

  /** The length of a fragment. */
  lengthOf(fragment: number): number {
    return this.#fragments[2 * fragment + 3] - this.#fragments[2 * fragment + 1];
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

  async read(offset: number, wanted: number, scratch?: Uint8Array): Promise<Uint8Array> {
    const end = Math.min(this.#size, offset + wanted);
    const result = scratch?.subarray(0, Math.max(0, end - offset)) ?? new Uint8Array(Math.max(0, end - offset));
    const fragments = this.#fragments;
    const inFile = (fragment: number, at: number): number => fragments[2 * fragment] + at - fragments[2 * fragment + 1];
    const endOf = (fragment: number): number => Math.min(end, fragments[2 * fragment + 3]);
    const span = result.length > NEARBY_BYTES ? (this.#spareSpan ?? new Uint8Array(SPAN_BYTES)) : undefined;
    if (span) this.#spareSpan = undefined;

    for (let at = offset, first = this.#fragmentAt(offset); at < end;) {
      const spanStart = inFile(first, at);
      let last = first;
      const joins = (): boolean =>
        fragments[2 * last + 2] - inFile(last, endOf(last)) < NEARBY_BYTES &&
        inFile(last + 1, endOf(last + 1)) - spanStart <= SPAN_BYTES;
      while (endOf(last) < end && joins()) last++;
      const spanBytes = inFile(last, endOf(last)) - spanStart;
      const bytes = await this.file.read(spanStart, spanBytes, spanBytes <= SPAN_BYTES ? span : undefined);
      for (; first <= last; at = endOf(first++)) {
        result.set(bytes.subarray(inFile(first, at) - spanStart, inFile(first, endOf(first)) - spanStart), at - offset);
      }
    }
    this.#spareSpan ??= span;
    return result;
  }
}
