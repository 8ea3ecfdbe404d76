import type { ByteSource } from './byte-source.js';

/** Puts what a read gave into the scratch that it was offered, unless it is there already. */
export function settleIn(room: Uint8Array, bytes: Uint8Array): void {
  if (bytes.buffer !== room.buffer || bytes.byteOffset !== room.byteOffset) room.set(bytes);
}

/** Which part has an offset, given where each starts and then where the last ends. */
export function partAt(starts: readonly number[], offset: number): number {
  let [low, high] = [0, starts.length - 2];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Several sources read as one. Copying it copies part after part, so a part's bytes reach the sink as they were read. */
export class JoinedSource implements ByteSource {
  readonly size: number;
  readonly isExact = true;
  readonly #starts = [0];

  constructor(readonly parts: readonly ByteSource[]) {
    for (const part of parts) this.#starts.push(this.#starts[this.#starts.length - 1] + part.size);
    this.size = this.#starts[parts.length];
  }

  // A property, so that it works when taken off its object, as that of every other source does.
  readonly read = async (offset: number, wanted: number, scratch?: Uint8Array): Promise<Uint8Array> => {
    const length = Math.max(0, Math.min(wanted, this.size - offset));
    const result = scratch?.subarray(0, length) ?? new Uint8Array(length);
    for (let index = partAt(this.#starts, offset), filled = 0; filled < length && index < this.parts.length; index++) {
      const room = result.subarray(filled);
      const bytes = await this.parts[index].read(offset + filled - this.#starts[index], room.length, room);
      settleIn(room, bytes);
      filled += bytes.length;
    }
    return result;
  };
}
