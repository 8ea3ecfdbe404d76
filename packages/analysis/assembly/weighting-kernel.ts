// Filters two stretches of samples side by side. The twin is src/loudness/plain-weighting.ts, which explains the layout.

const FLOOR = 1e-20;

// @inline
function withHistory(sum: v128, a1: v128, last: v128, a2: v128, earlier: v128): v128 {
  return f64x2.add(f64x2.add(sum, f64x2.mul(a2, earlier)), f64x2.mul(a1, last));
}

/** Runs the filter over `count` samples from `first` and from `second`, which lie `stride` bytes apart. */
export function filter(registers: usize, first: usize, second: usize, stride: usize, count: i32): void {
  const b1 = v128.load64_splat(registers, 120);
  const b2 = v128.load64_splat(registers, 128);
  const a1 = f64x2.neg(v128.load64_splat(registers, 136));
  const a2 = f64x2.neg(v128.load64_splat(registers, 144));
  const c1 = f64x2.neg(v128.load64_splat(registers, 152));
  const c2 = f64x2.neg(v128.load64_splat(registers, 160));
  let x1 = i32x4.trunc_sat_f64x2_s_zero(v128.load(registers, 0));
  let d1 = i32x4.trunc_sat_f64x2_s_zero(v128.load(registers, 16));
  let y1 = v128.load(registers, 32);
  let y2 = v128.load(registers, 48);
  let z1 = v128.load(registers, 64);
  let z2 = v128.load(registers, 80);
  let sum = f64x2.splat(0);
  for (; count > 0; count--, first += stride, second += stride) {
    const x = i32x4.shr_s(v128.load16_lane(second, v128.load16_splat(first), 3), 16);
    const d = i32x4.sub(x, x1);
    const y = withHistory(f64x2.add(f64x2.convert_low_i32x4_s(i32x4.sub(d, d1)), f64x2.splat(FLOOR)), a1, y1, a2, y2);
    const z = withHistory(withHistory(y, b1, y1, b2, y2), c1, z1, c2, z2);
    sum = f64x2.add(sum, f64x2.mul(z, z));
    x1 = x;
    d1 = d;
    y2 = y1;
    y1 = y;
    z2 = z1;
    z1 = z;
  }
  v128.store(registers, f64x2.convert_low_i32x4_s(x1), 0);
  v128.store(registers, f64x2.convert_low_i32x4_s(d1), 16);
  v128.store(registers, y1, 32);
  v128.store(registers, y2, 48);
  v128.store(registers, z1, 64);
  v128.store(registers, z2, 80);
  v128.store(registers, f64x2.mul(sum, v128.load64_splat(registers, 112)), 96);
}

/** The largest magnitude among the samples from `from` up to `end`. */
export function peak(from: usize, end: usize): i32 {
  // The magnitude of -32768 is right when it is read without a sign.
  let lanes = i16x8.splat(0);
  for (; from + 16 <= end; from += 16) lanes = i16x8.max_u(lanes, i16x8.abs(v128.load(from)));
  lanes = i16x8.max_u(lanes, v128.shuffle<i64>(lanes, lanes, 1, 0));
  lanes = i16x8.max_u(lanes, i64x2.shr_u(lanes, 32));
  let largest = max<i32>(i16x8.extract_lane_u(lanes, 0), i16x8.extract_lane_u(lanes, 1));
  for (; from < end; from += 2) largest = max(largest, abs<i32>(load<i16>(from)));
  return largest;
}
