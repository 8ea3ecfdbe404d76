/** Reads fields of up to 24 bits, most significant bit first. Past the end it reads zeros. */
export class BitReader {
  /** @param position The number of the next bit. */
  constructor(
    private readonly bytes: Uint8Array,
    public position = 0,
  ) {}

  /** The next `count` bits, which must be at least 1. */
  read(count: number): number {
    const { bytes, position } = this;
    const at = position >> 3;
    this.position += count;
    return (
      (((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) << (position & 7)) >>>
      (32 - count)
    );
  }
}
