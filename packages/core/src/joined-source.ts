import type { ByteSource } from './byte-source.js';

/** Several sources read as one. Copying it copies part after part, so a part's bytes reach the sink as they were read. */
export class JoinedSource implements ByteSource {
  readonly size: number;
  readonly #starts = [0];

  constructor(readonly parts: readonly ByteSource[]) {
    for (const part of parts) this.#starts.push(this.#starts[this.#starts.length - 1] + part.size);
    this.size = this.#starts[parts.length];
  }

  #partAt(offset: number): number {
    let [low, high] = [0, this.parts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  // A property, so that it works when taken off its object, as that of every other source does.
  readonly read = async (offset: number, wanted: number, scratch?: Uint8Array): Promise<Uint8Array> => {
    const length = Math.max(0, Math.min(wanted, this.size - offset));
    const result = scratch?.subarray(0, length) ?? new Uint8Array(length);
    for (let index = this.#partAt(offset), filled = 0; filled < length && index < this.parts.length; index++) {
      const room = result.subarray(filled);
      const bytes = await this.parts[index].read(offset + filled - this.#starts[index], room.length, room);
      if (bytes.buffer !== room.buffer || bytes.byteOffset !== room.byteOffset) room.set(bytes);
      filled += bytes.length;
    }
    return result;
  };
}
