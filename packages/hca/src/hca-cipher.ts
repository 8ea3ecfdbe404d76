// A cipher is a table that gives each stored byte's plain value. 0x00 and 0xFF always stand for themselves.
import { CrikitError, effectiveKeyCode, type ReportOptions } from '@crikit/core';
import { describeReading } from '@crikit/core/internal';
import { FORMAT } from './hca-header.js';

/** Cipher 56 makes its table from this many bytes. The first orders the grid's rows, and the others seed them. */
export const SEED_BYTES = 7;
/** For each row of the 16 by 16 grid, the one or two of those bytes whose XOR seeds it. */
// prettier-ignore
export const ROW_SEEDS: readonly (readonly number[])[] = [
  [1],    [1, 6], [2, 3],
  [2],    [1, 2], [3, 4],
  [3],    [2, 3], [4, 5],
  [4],    [3, 4], [5, 6],
  [5],    [4, 5], [1, 6],
  [6],
];

let nibbleOrders: Uint8Array | undefined;

/** For each seed byte in turn, the 16 nibbles in the order that it stands for. */
export function nibblesBySeed(): Uint8Array {
  if (nibbleOrders) return nibbleOrders;
  nibbleOrders = new Uint8Array(256 * 16);
  for (let seed = 0; seed < 256; seed++) {
    const multiplier = seed & 1 ? 13 : 5;
    const increment = (seed & 14) | 1;
    for (let at = 0, nibble = seed >> 4; at < 16; at++) {
      nibble = (nibble * multiplier + increment) & 15;
      nibbleOrders[16 * seed + at] = nibble;
    }
  }
  return nibbleOrders;
}

/** The grid is read in strides of 17. This is the cell that is read at a step, counting from 1 to 256. */
export const cellAt = (step: number): number => (17 * step) & 0xff;

/** Cipher 0. */
export const plainTable = (): Uint8Array => new Uint8Array(256).map((_zero, at) => at);

/** Cipher 1. */
export function keylessTable(): Uint8Array {
  const table = plainTable();
  for (let stored = 1, value = 0; stored < 0xff;) {
    value = (13 * value + 11) & 0xff;
    if (value !== 0 && value !== 0xff) table[stored++] = value;
  }
  return table;
}

/** The bytes that a code's table is made from. The code's top byte plays no part. */
export function seedsOf(code: bigint): Uint8Array {
  return new Uint8Array(SEED_BYTES).map((_zero, at) => Number(((code - 1n) >> BigInt(8 * at)) & 0xffn));
}

/** Cipher 56. The seeds fill a grid with all 256 values, in which those of a row have the same high nibble. */
export function seededTable(seeds: Uint8Array, table: Uint8Array = new Uint8Array(256)): Uint8Array {
  const nibbles = nibblesBySeed();
  for (let stored = 1, step = 1; stored < 0xff; step++) {
    const row = cellAt(step) >> 4;
    const from = ROW_SEEDS[row];
    const rowSeed = from.length === 1 ? seeds[from[0]] : seeds[from[0]] ^ seeds[from[1]];
    const value = (nibbles[16 * seeds[0] + row] << 4) | nibbles[16 * rowSeed + (cellAt(step) & 15)];
    if (value !== 0 && value !== 0xff) table[stored++] = value;
  }
  table[0xff] = 0xff;
  return table;
}

/** Cipher 56 under a code that has its subkey mixed in. The code 0 stands for no key. */
export const keyedTable = (code: bigint): Uint8Array => (code === 0n ? plainTable() : seededTable(seedsOf(code)));

/** The table that undoes another. */
export function inverseOf(table: Uint8Array): Uint8Array {
  const inverse = new Uint8Array(256);
  table.forEach((plain, stored) => (inverse[plain] = stored));
  return inverse;
}

/** Throws unless a subkey is one that a bank could hold. */
export function checkSubkey(subkey = 0): void {
  if (!Number.isInteger(subkey) || subkey < 0 || subkey > 0xffff)
    throw new CrikitError('argument', `the subkey is ${subkey}, and must be from 0 to 65535`, { format: FORMAT });
}

/** The table that encrypts under a key. Nothing here can show that its text was misread, so a note says how it was read. */
export function encryptingTable(key: string | bigint, subkey: number | undefined, options: ReportOptions): Uint8Array {
  checkSubkey(subkey);
  const table = inverseOf(keyedTable(effectiveKeyCode(key, subkey)));
  const reading = describeReading({ kind: 'code', code: effectiveKeyCode(key) });
  options.onNote?.(`the key is read as ${reading}${subkey ? `, with the subkey ${subkey}` : ''}`);
  return table;
}
