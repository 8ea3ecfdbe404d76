/**
 * Makes a CRC of 8, 16 or 32 bits that starts at zero and takes each byte's top bit first, as FLAC's and Ogg's do. Every
 * byte of a file goes through one, so it takes four at a step. To go on from earlier bytes, pass their CRC.
 */
export function crcOf(bits: number, polynomial: number): (bytes: Uint8Array, crc?: number) => number {
  // The register is kept at the top of 32 bits, where every width has the same arithmetic.
  const shift = 32 - bits;
  const table = new Int32Array(4 * 256);
  for (let entry = 0; entry < table.length; entry++) {
    let value = entry < 256 ? entry << 24 : table[entry - 256];
    for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? polynomial << shift : 0);
    table[entry] = value;
  }
  return (bytes, crc = 0) => {
    let value = crc << shift;
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) {
      value =
        table[768 + ((value >>> 24) ^ bytes[at])] ^
        table[512 + (((value >>> 16) & 255) ^ bytes[at + 1])] ^
        table[256 + (((value >>> 8) & 255) ^ bytes[at + 2])] ^
        table[(value & 255) ^ bytes[at + 3]];
    }
    for (; at < bytes.length; at++) value = (value << 8) ^ table[(value >>> 24) ^ bytes[at]];
    return value >>> shift;
  };
}
