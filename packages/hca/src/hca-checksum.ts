let table: Uint16Array | undefined;

/** For each byte followed by 0 to 3 zero bytes, its remainder. Four bytes can then be taken in one step. */
function remainderOf(_zero: number, at: number): number {
  let remainder = (at & 0xff) << 8;
  for (let bit = 0; bit < 8 * (1 + (at >> 8)); bit++) remainder = (remainder << 1) ^ (remainder & 0x8000 ? 0x18005 : 0);
  return remainder;
}

/** The CRC-16 of some bytes. It is 0 for a header or a frame that ends in the right checksum. */
export function checksumOf(bytes: Uint8Array): number {
  const remainders = (table ??= new Uint16Array(4 * 256).map(remainderOf));
  let sum = 0;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    const later = remainders[256 + bytes[at + 2]] ^ remainders[bytes[at + 3]];
    sum = remainders[768 + ((sum >> 8) ^ bytes[at])] ^ remainders[512 + ((sum & 0xff) ^ bytes[at + 1])] ^ later;
  }
  for (; at < bytes.length; at++) sum = ((sum & 0xff) << 8) ^ remainders[(sum >> 8) ^ bytes[at]];
  return sum;
}

/** Writes the checksum into the last two bytes. */
export function seal(bytes: Uint8Array): void {
  const sum = checksumOf(bytes.subarray(0, -2));
  bytes.set([sum >> 8, sum], bytes.length - 2);
}
