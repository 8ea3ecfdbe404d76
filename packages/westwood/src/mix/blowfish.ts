// Blowfish, as Schneier's paper of 1993 gives it. Its 4 kB of tables are the digits of pi, and are worked out here: a
// library that lists them would double the size of every program that detects formats.

const ROUNDS = 16;
const SUBKEYS = ROUNDS + 2;
const TABLE_WORDS = SUBKEYS + 4 * 256;
/** Takes up the rounding of each term. */
const SPARE_BITS = 64n;

let digitsOfPi: Uint32Array | undefined;

/** The first words of pi's fraction, by Machin's formula. */
function workOutPi(): Uint32Array {
  const bits = BigInt(32 * TABLE_WORDS);
  const arctanOfInverse = (x: bigint): bigint => {
    let sum = 0n;
    for (let power = (1n << (bits + SPARE_BITS)) / x, odd = 1n; power !== 0n; power /= -x * x, odd += 2n)
      sum += power / odd;
    return sum;
  };
  const pi = (16n * arctanOfInverse(5n) - 4n * arctanOfInverse(239n)) >> SPARE_BITS;
  return new Uint32Array(TABLE_WORDS).map((_zero, at) =>
    Number(BigInt.asUintN(32, pi >> (bits - BigInt(32 * at + 32)))),
  );
}

function runRounds(table: Uint32Array, left: number, right: number, isBackwards: boolean): [number, number] {
  const subkey = (round: number): number => table[isBackwards ? SUBKEYS - 1 - round : round];
  const box = (index: number): number => table[SUBKEYS + 256 * index + ((left >>> (24 - 8 * index)) & 0xff)];
  for (let round = 0; round < ROUNDS; round++) {
    left ^= subkey(round);
    [left, right] = [right ^ (((box(0) + box(1)) ^ box(2)) + box(3)), left];
  }
  return [right ^ subkey(ROUNDS + 1), left ^ subkey(ROUNDS)];
}

/** Gives a function that encrypts or decrypts whole blocks in place, each by itself. */
export function blowfish(key: Uint8Array): (blocks: DataView, isDecrypting: boolean) => void {
  const table = (digitsOfPi ??= workOutPi()).slice();
  for (let at = 0; at < 4 * SUBKEYS; at++) table[at >> 2] ^= key[at % key.length] << (24 - 8 * (at & 3));
  for (let at = 0, block = [0, 0]; at < TABLE_WORDS; at += 2)
    table.set((block = runRounds(table, block[0], block[1], false)), at);
  return (blocks, isDecrypting) => {
    for (let at = 0; at < blocks.byteLength; at += 8) {
      const [left, right] = runRounds(table, blocks.getInt32(at), blocks.getInt32(at + 4), isDecrypting);
      blocks.setInt32(at, left);
      blocks.setInt32(at + 4, right);
    }
  };
}
