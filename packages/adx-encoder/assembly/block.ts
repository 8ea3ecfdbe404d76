// The state that the searches share, and coding one block with one scale. The twin is src/search/block.ts.
import { ROUNDER, ROUNDER_BITS, WEIGHTS } from './constants';

/** The block's 32 samples as 32-bit integers, after the two that came before them. */
const WINDOW = memory.data(16 + 32 * 4, 16);
export const SOURCE = WINDOW + 16;

/** In memory, or V8 would move the division into the loop that uses it. */
const INVERSE = memory.data(4, 4);

const PREDICTORS = memory.data(4 * 8, 4);

export let encoding = 0;
/** Whether each product of the prediction is rounded by itself, as in version 3. */
export let split = false;
export let maxScale = 0;
/** The predictor in use, and its weights. */
export let predictor = 0;
let c1 = 0;
let c2 = 0;

export function configure(fileEncoding: i32, isVersion3: bool, largestScale: i32): void {
  encoding = fileEncoding;
  split = isVersion3;
  maxScale = largestScale;
}

export function definePredictor(index: i32, newerWeight: i32, olderWeight: i32): void {
  store<i32>(PREDICTORS + index * 8, newerWeight);
  store<i32>(PREDICTORS + index * 8, olderWeight, 4);
}

export function usePredictor(index: i32): void {
  predictor = index;
  c1 = load<i32>(PREDICTORS + index * 8);
  c2 = load<i32>(PREDICTORS + index * 8, 4);
  v128.store(WEIGHTS, i32x4.splat(split ? c1 : (c2 << 16) | c1));
  v128.store(WEIGHTS, i32x4.splat(c2 << 16), 16);
}

/** The nearest scales that a block can store. */
export function legalScales(wanted: v128): v128 {
  const scales = i32x4.min_s(i32x4.max_s(wanted, i32x4.splat(1)), i32x4.splat(maxScale));
  if (encoding != 4) return scales;
  // From the square root of 2 on, this carries the mantissa over into the exponent.
  const carried = i32x4.add(f32x4.convert_i32x4_s(scales), i32x4.splat(0x4afb0d));
  return i32x4.trunc_sat_f32x4_s(v128.and(carried, i32x4.splat(0x7f800000)));
}

/** Four lanes' predictions. A history is the newer sample in the low half and the older one in the high half. */
// @inline
export function predictLanes(histories: v128, isSplit: bool): v128 {
  const part = i32x4.shr_s(i32x4.dot_i16x8_s(histories, v128.load(WEIGHTS)), 12);
  return isSplit ? i32x4.add(part, i32x4.shr_s(i32x4.dot_i16x8_s(histories, v128.load(WEIGHTS, 16)), 12)) : part;
}

// @inline
export function predictSample(newer: i32, older: i32): i32 {
  return split ? ((c1 * newer) >> 12) + ((c2 * older) >> 12) : (c1 * newer + c2 * older) >> 12;
}

export function loadSource(samples: usize, stride: usize): void {
  for (let at: usize = 0; at < 128; at += 4, samples += stride) store<i32>(SOURCE + at, load<i16>(samples));
}

function scaleToReach(history: i32): i32 {
  store<i32>(SOURCE - 4, (history << 16) >> 16);
  store<i32>(SOURCE - 8, history >> 16);
  let highest = i32x4.splat(0);
  let lowest = highest;
  for (let at = SOURCE; at < SOURCE + 128; at += 16) {
    const histories = v128.shuffle<i16>(v128.load(at - 4), i32x4.shl(v128.load(at - 8), 16), 0, 9, 2, 11, 4, 13, 6, 15);
    const prediction = predictLanes(histories, split);
    const residual = i32x4.sub(v128.load(at), prediction);
    highest = i32x4.max_s(highest, residual);
    lowest = i32x4.min_s(lowest, residual);
  }
  const high = max(
    max(i32x4.extract_lane(highest, 0), i32x4.extract_lane(highest, 1)),
    max(i32x4.extract_lane(highest, 2), i32x4.extract_lane(highest, 3)),
  );
  const low = min(
    min(i32x4.extract_lane(lowest, 0), i32x4.extract_lane(lowest, 1)),
    min(i32x4.extract_lane(lowest, 2), i32x4.extract_lane(lowest, 3)),
  );
  const scale = max(1, max((high + 6) / 7, (7 - low) / 8));
  return min(maxScale, encoding == 4 ? 1 << (32 - clz(scale - 1)) : scale);
}

/** The smallest scale that reaches the block's largest residual. The predictor that needs it is left in use. */
export function baseScale(history: i32): i32 {
  let base = i32.MAX_VALUE;
  let chosen = 0;
  for (let index = 0; index < (encoding == 2 ? 4 : 1); index++) {
    usePredictor(index);
    const scale = scaleToReach(history);
    if (scale >= base) continue;
    base = scale;
    chosen = index;
  }
  if (chosen != predictor) usePredictor(chosen);
  return base;
}

// @inline
export function writeScale(block: usize, scale: i32): void {
  const word = encoding == 4 ? 12 - ctz(scale) : (predictor << 13) | (scale - 1);
  store<u8>(block, word >> 8);
  store<u8>(block, word, 1);
}

/** Writes a block and returns the history after it. Each code is the nearest, or if `guided` as `roundUps` says. */
// @inline
export function writeBlock(block: usize, history: i32, scale: i32, guided: bool, roundUps: i32): i32 {
  store<f32>(INVERSE, f32(1) / f32(scale));
  let newer = (history << 16) >> 16;
  let older = history >> 16;
  let pair = 0;
  writeScale(block, scale);
  for (let at = 0; at < 32; at++) {
    const prediction = predictSample(newer, older);
    const ideal = f32(load<i32>(SOURCE + at * 4) - prediction) * load<f32>(INVERSE);
    let code = reinterpret<i32>((guided ? floor<f32>(ideal) : ideal) + ROUNDER) - ROUNDER_BITS;
    if (guided) code = max(-8, min(6, code)) + ((roundUps >> at) & 1);
    else if (u32(code + 8) > 15) code = code < 0 ? -8 : 7;
    older = newer;
    newer = prediction + code * scale;
    if (newer != i32(i16(newer))) newer = newer < 0 ? -32768 : 32767;
    pair = (pair << 4) | (code & 15);
    store<u8>(block + (at >> 1), pair, 2);
  }
  return (older << 16) | (newer & 0xffff);
}

/**
 * Turns `count` costs into ranks: integers in the same order, with each one's index in the low 8 bits. The least is then
 * found without a branch, and says where it was.
 */
export function rankCosts(costs: usize, ranks: usize, count: i32): void {
  let indexes = i32x4(0, 1, 2, 3);
  for (let at = 0; at < count * 4; at += 16) {
    v128.store(ranks + at, v128.or(i32x4.shl(i32x4.shr_u(v128.load(costs + at), 8), 8), indexes));
    indexes = i32x4.add(indexes, i32x4.splat(4));
  }
}

/** The index of the least of `count` ranks, which is a multiple of 16. That rank is taken out of the running. */
export function takeCheapest(ranks: usize, count: i32): i32 {
  let least = v128.load(ranks);
  for (let at = ranks; at < ranks + count * 4; at += 64) {
    least = i32x4.min_s(
      least,
      i32x4.min_s(i32x4.min_s(v128.load(at), v128.load(at, 16)), i32x4.min_s(v128.load(at, 32), v128.load(at, 48))),
    );
  }
  least = i32x4.min_s(least, v128.shuffle<i32>(least, least, 2, 3, 0, 1));
  const index = min(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1)) & 255;
  store<i32>(ranks + index * 4, i32.MAX_VALUE);
  return index;
}
