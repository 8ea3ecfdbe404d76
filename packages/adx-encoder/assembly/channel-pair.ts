// Codes a block of two neighbouring channels at once. Each sample waits for the one before it, so a second channel in
// another lane costs next to nothing. The twin is `writeBlock` of src/search/block.ts, once for each.
import { predictLanes, split, writeScale } from './block';
import { clampFloats, ROUNDED_CODE_RANGE, ROUNDERS } from './constants';

/** The scales, their inverses, and the mask of a code. In memory, or V8 would work them out in the loop. */
const LANES = memory.data(48, 16);

// @inline
function codePair(samples: usize, stride: usize, blocks: usize, histories: usize, isSplit: bool): void {
  let history = v128.load64_zero(histories);
  let newer = v128.shuffle<i16>(history, history, 0, 2, 0, 0, 0, 0, 0, 0);
  for (let to = blocks + 2; to < blocks + 18; to += 4) {
    let packed = i32x4.splat(0);
    for (let at = 0; at < 8; at++, samples += stride) {
      const prediction = predictLanes(history, isSplit);
      const residual = i32x4.sub(i32x4.extend_low_i16x8_s(v128.load32_zero(samples)), prediction);
      const ideal = f32x4.mul(f32x4.convert_i32x4_s(residual), v128.load(LANES, 16));
      // The low half of each float is now its code, and that is the only half that `dot` gives any weight.
      const codes = clampFloats(f32x4.add(ideal, v128.load(ROUNDERS)), ROUNDED_CODE_RANGE);
      const decoded = i32x4.add(prediction, i32x4.dot_i16x8_s(codes, v128.load(LANES)));
      const older = newer;
      newer = i16x8.narrow_i32x4_s(decoded, decoded);
      history = v128.shuffle<i16>(newer, older, 0, 8, 1, 9, 2, 10, 3, 11);
      packed = v128.or(i32x4.shl(packed, 4), v128.and(codes, v128.load(LANES, 32)));
    }
    store<u32>(to, bswap<u32>(i32x4.extract_lane(packed, 0)));
    store<u32>(to, bswap<u32>(i32x4.extract_lane(packed, 1)), 18);
  }
  v128.store64_lane(histories, history, 0);
}

/** Writes two blocks with the nearest codes under the predictor in use, and updates the two histories. */
export function writePair(samples: usize, stride: usize, blocks: usize, histories: usize, one: i32, other: i32): void {
  const scales = i32x4.replace_lane(i32x4.splat(one), 1, other);
  v128.store(LANES, scales);
  v128.store(LANES, f32x4.div(f32x4.splat(1), f32x4.convert_i32x4_s(scales)), 16);
  v128.store(LANES, i32x4.splat(15), 32);
  writeScale(blocks, one);
  writeScale(blocks + 18, other);
  if (split) codePair(samples, stride, blocks, histories, true);
  else codePair(samples, stride, blocks, histories, false);
}
