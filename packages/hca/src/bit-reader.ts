/** Reads fields of up to 24 bits, most significant bit first. At least 4 bytes must follow the last one. */
export class BitReader {
  /** @param position The number of the next bit. */
  constructor(
    private readonly view: DataView,
    public position: number,
  ) {}

  /** The next `count` bits, which must be at least 1. */
  read(count: number): number {
    const { position } = this;
    this.position = position + count;
    return ((this.view.getInt32(position >> 3) << (position & 7)) >> (32 - count)) & ((1 << count) - 1);
  }
}
