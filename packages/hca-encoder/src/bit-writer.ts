/** Writes fields of up to 16 bits into bytes that are zero, most significant bit first. */
export class BitWriter {
  /** @param position The number of the next bit. */
  constructor(
    private readonly bytes: Uint8Array,
    public position: number,
  ) {}

  write(count: number, value: number): void {
    const { bytes, position } = this;
    const aligned = value << (24 - count - (position & 7));
    bytes[position >> 3] |= aligned >> 16;
    bytes[(position >> 3) + 1] |= aligned >> 8;
    bytes[(position >> 3) + 2] |= aligned;
    this.position = position + count;
  }
}
