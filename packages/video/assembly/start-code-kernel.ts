// Searches sixteen places at a time. The twin is in src/start-codes.ts.

/** The address of the next 00 00 01 from `at` on. If none starts before `end`, the result is at least `end`. */
export function find(at: usize, end: usize): usize {
  for (; at < end; at += 16) {
    const zeros = v128.or(v128.load(at), v128.load(at, 1));
    const found = i8x16.bitmask(i8x16.eq(v128.or(zeros, v128.xor(v128.load(at, 2), i8x16.splat(1))), i8x16.splat(0)));
    if (found != 0) return at + ctz(found);
  }
  return at;
}
