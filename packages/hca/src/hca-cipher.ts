// A cipher is a table that gives each stored byte's plain value. 0x00 and 0xFF always stand for themselves.

/** For each row of the 16 by 16 grid, the one or two bytes of the key whose XOR seeds it. */
const ROW_SEEDS = ['1', '16', '23', '2', '12', '34', '3', '23', '45', '4', '34', '56', '5', '45', '16', '6'];

const withFixedEnds = (order: number[]): Uint8Array =>
  Uint8Array.of(0, ...order.filter((value) => value !== 0 && value !== 0xff), 0xff);

/** The values that `x -> multiplier * x + increment` takes after `start`, of which there are `modulus` before it repeats. */
function cycle(start: number, multiplier: number, increment: number, modulus: number): number[] {
  let value = start;
  return Array.from({ length: modulus }, () => (value = (value * multiplier + increment) % modulus));
}

/** The 16 nibbles in the order that a byte stands for. */
const nibbleOrder = (seed: number): number[] => cycle(seed >> 4, seed & 1 ? 13 : 5, (seed & 14) | 1, 16);

/** Cipher 0. */
export const plainTable = (): Uint8Array => new Uint8Array(256).map((_zero, at) => at);

/** Cipher 1. */
export const keylessTable = (): Uint8Array => withFixedEnds(cycle(0, 13, 11, 256));

/** Cipher 56. The key fills a grid with all 256 values, which is then read in strides of 17. */
export function keyedTable(code: bigint): Uint8Array {
  if (code === 0n) return plainTable();
  const byteOf = (index: string): number => Number(((code - 1n) >> (8n * BigInt(index))) & 0xffn);
  const grid = nibbleOrder(byteOf('0')).flatMap((high, row) => {
    const seed = Array.from(ROW_SEEDS[row], byteOf).reduce((a, b) => a ^ b);
    return nibbleOrder(seed).map((low) => (high << 4) | low);
  });
  return withFixedEnds(cycle(0, 1, 17, 256).map((at) => grid[at]));
}
