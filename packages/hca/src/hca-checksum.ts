let table: Uint16Array | undefined;

function remainderOf(byte: number): number {
  let remainder = byte << 8;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder & 0x8000 ? 0x8005 : 0);
  return remainder;
}

/** The CRC-16 of some bytes. It is 0 for a header or a frame that ends in the right checksum. */
export function checksumOf(bytes: Uint8Array): number {
  const remainders = (table ??= new Uint16Array(256).map((_zero, byte) => remainderOf(byte)));
  let sum = 0;
  for (let at = 0; at < bytes.length; at++) sum = ((sum & 0xff) << 8) ^ remainders[(sum >> 8) ^ bytes[at]];
  return sum;
}

/** Writes the checksum into the last two bytes. */
export function seal(bytes: Uint8Array): void {
  const sum = checksumOf(bytes.subarray(0, -2));
  bytes.set([sum >> 8, sum], bytes.length - 2);
}
