// Tries eight differences at a time. The twin, which explains the method, is src/recovery/sieve.ts.

/** `probes` holds, for each, a vector of its factor and one of its target. Returns how many differences it stored. */
export function sieve(probes: usize, probeCount: i32, unit: i32, spread: i32, found: usize): i32 {
  const end = probes + probeCount * 32;
  let count = 0;
  let differences = i16x8.mul(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(i16(unit)));
  for (let first = 0; first < 65536 / unit; first += 8) {
    let lowest = i16x8.splat(0);
    let highest = lowest;
    for (let probe = probes; probe < end; probe += 64) {
      const one = i16x8.sub(i16x8.mul(differences, v128.load(probe)), v128.load(probe, 16));
      const other = i16x8.sub(i16x8.mul(differences, v128.load(probe, 32)), v128.load(probe, 48));
      lowest = i16x8.min_s(lowest, i16x8.min_s(one, other));
      highest = i16x8.max_s(highest, i16x8.max_s(one, other));
    }
    let lanes = i16x8.bitmask(i16x8.le_u(i16x8.sub(highest, lowest), i16x8.splat(i16(spread))));
    for (; lanes != 0; lanes &= lanes - 1) store<u16>(found + 2 * count++, first + ctz(lanes));
    differences = i16x8.add(differences, i16x8.splat(i16(8 * unit)));
  }
  return count;
}
