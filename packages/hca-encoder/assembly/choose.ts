// The paths to a band's eight candidates are the 16-bit lanes of one vector. A lane holds the path's cost above the
// cheapest, and in its low three bits a candidate's number, so that one minimum finds both the cost and the way.
import { BANDS, BITS, COUNTS, FACTORS, LOSSES, LOWEST, TOTALS } from './workspace';

const UNITS_PER_BIT = 128;
const ESCAPE_BITS = 6;
const HOPELESS_BITS = 2 * ESCAPE_BITS + 1;

const NUMBERS = memory.data<u16>([0, 1, 2, 3, 4, 5, 6, 7], 16);
const ONES = memory.data<u16>([1, 1, 1, 1, 1, 1, 1, 1], 16);
const SEVENS = memory.data<u16>([7, 7, 7, 7, 7, 7, 7, 7], 16);
const NOT_FIRST = memory.data<i16>([0, -1, -1, -1, -1, -1, -1, -1], 16);
/** Adding 2^23 to a float rounds it, and leaves the whole number in its low bits. */
const ROUNDERS = memory.data<f32>([8388608, 8388608, 8388608, 8388608], 16);
/** Filled by `choose`: the cost of an escape, the reach of a difference, and the three floats that costs are scaled by. */
const ESCAPES = memory.data(16, 16);
const REACHES = memory.data(16, 16);
const SCALES = memory.data(48, 16);
const PATHS = memory.data(16, 16);
/** By band, each candidate's own cost, and later the way to it. */
const STEPS = memory.data(BANDS * 16, 16);

// @inline
function costsOf(at: usize): v128 {
  return f32x4.add(f32x4.mul(v128.load(at, LOSSES), v128.load(SCALES)), v128.load(at, BITS));
}

// @inline
function toUnits(costs: v128, least: v128): v128 {
  const excess = f32x4.pmin(f32x4.sub(costs, least), v128.load(SCALES, 16));
  return v128.xor(f32x4.add(f32x4.mul(excess, v128.load(SCALES, 32)), v128.load(ROUNDERS)), v128.load(ROUNDERS));
}

// @inline
function ownCosts(at: usize): v128 {
  const low = costsOf(at);
  const high = costsOf(at + 16);
  let least = f32x4.pmin(low, high);
  least = f32x4.pmin(least, f32x4.shuffle(least, least, 2, 3, 0, 1));
  least = f32x4.pmin(least, f32x4.shuffle(least, least, 1, 0, 3, 2));
  return i16x8.shl(i16x8.narrow_i32x4_s(toUnits(low, least), toUnits(high, least)), 3);
}

/** The least lane, in every lane. */
// @inline
function leastOf(paths: v128): v128 {
  paths = i16x8.min_u(paths, i32x4.shuffle(paths, paths, 2, 3, 0, 1));
  paths = i16x8.min_u(paths, i32x4.shuffle(paths, paths, 1, 0, 3, 2));
  return i16x8.min_u(paths, i16x8.shuffle(paths, paths, 1, 0, 3, 2, 5, 4, 7, 6));
}

/** The path to one candidate of the band before, in the lanes that a difference reaches from it. */
// @inline
function pathFrom(candidate: usize, differences: v128): v128 {
  return v128.or(v128.load16_splat(PATHS + 2 * candidate), i16x8.gt_s(i16x8.abs(differences), v128.load(REACHES)));
}

export function choose(base: usize, channel: i32, width: i32, thrift: f32): void {
  const count = load<i32>(base + channel * 4, COUNTS);
  const first = channel * BANDS;
  const reach = (1 << (width - 1)) - 1;
  v128.store(ESCAPES, i16x8.splat(i16(ESCAPE_BITS * UNITS_PER_BIT * 8)));
  v128.store(REACHES, i16x8.splat(i16(reach)));
  v128.store(SCALES, f32x4.splat(1 / thrift));
  v128.store(SCALES, f32x4.splat(f32(HOPELESS_BITS)), 16);
  v128.store(SCALES, f32x4.splat(f32(UNITS_PER_BIT)), 32);
  for (let band = 0; band < count; band++) v128.store(STEPS + band * 16, ownCosts(base + (first + band) * 32));

  const ones = v128.load(ONES);
  let paths = v128.or(v128.load(STEPS), v128.load(NUMBERS));
  let lowest = i16x8.splat(load<u8>(base + first, LOWEST));
  for (let band = 1; band < count; band++) {
    v128.store(PATHS, paths);
    const least = leastOf(paths);
    const lowestBefore = lowest;
    lowest = i16x8.splat(load<u8>(base + first + band, LOWEST));
    const factors = v128.and(i16x8.add(lowest, v128.load(NUMBERS)), v128.load(NOT_FIRST));
    let differences = i16x8.sub(i16x8.sub(factors, lowestBefore), ones);
    let best = i16x8.min_u(pathFrom(0, factors), pathFrom(1, differences));
    let other = pathFrom(2, (differences = i16x8.sub(differences, ones)));
    best = i16x8.min_u(best, pathFrom(3, (differences = i16x8.sub(differences, ones))));
    other = i16x8.min_u(other, pathFrom(4, (differences = i16x8.sub(differences, ones))));
    best = i16x8.min_u(best, pathFrom(5, (differences = i16x8.sub(differences, ones))));
    other = i16x8.min_u(other, pathFrom(6, (differences = i16x8.sub(differences, ones))));
    best = i16x8.min_u(best, pathFrom(7, i16x8.sub(differences, ones)));
    best = i16x8.min_u(i16x8.min_u(best, other), i16x8.add(least, v128.load(ESCAPES)));
    const own = v128.or(v128.load(STEPS + band * 16), v128.load(NUMBERS));
    v128.store(STEPS + band * 16, v128.and(best, v128.load(SEVENS)));
    paths = i16x8.add(i16x8.sub(v128.andnot(best, v128.load(SEVENS)), v128.andnot(least, v128.load(SEVENS))), own);
  }

  let candidate = i32(i16x8.extract_lane_u(leastOf(paths), 0)) & 7;
  let loss: f32 = 0;
  let bits = f32(ESCAPE_BITS + width * (count - 1));
  let escapes = 0;
  for (let band = count - 1, after = 0; band >= 0; band--) {
    const slot = first + band;
    const factor = (i32(load<u8>(base + slot, LOWEST)) + candidate) & -i32(candidate != 0);
    store<u8>(base + slot, factor, FACTORS);
    loss += load<f32>(base + slot * 32 + candidate * 4, LOSSES);
    bits += load<f32>(base + slot * 32 + candidate * 4, BITS);
    escapes += i32(band < count - 1) & i32(u32(factor - after + reach) > u32(2 * reach));
    after = factor;
    candidate = load<u16>(STEPS + band * 16 + candidate * 2);
  }
  store<f32>(base, loss, TOTALS);
  store<f32>(base + 4, bits + f32(escapes * ESCAPE_BITS), TOTALS);
}
