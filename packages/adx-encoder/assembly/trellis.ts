// The trellis search, with four scales in the lanes of each vector. The twin is src/search/trellis.ts.
// Samples are floats with the rounder added: such a float is exact, and its low half is the sample as an integer.
import {
  baseScale,
  encoding,
  legalScales,
  loadSource,
  maxScale,
  predictLanes,
  predictor,
  rankCosts,
  SOURCE,
  split,
  takeCheapest,
  usePredictor,
  writeBlock,
} from './block';
import { clampFloats, LOWER_CODE_RANGE, ROUNDED_SAMPLE_RANGE, ROUNDERS } from './constants';
import { promisingScale } from './scale-search';

export const WINDOW_BLOCKS = 64;
const PATHS = 256;
const MAX_STATES = 32;
const SURVIVORS = 8;
const OVERSHOOT_COSTS = memory.data<f32>([1099511627776, 1099511627776, 1099511627776, 1099511627776], 16);

const SCALES = memory.data(32 * 4, 16);
/** For each group of four scales, a vector for each state. */
const END_COSTS = memory.data(PATHS * 4, 16);
const END_RANKS = memory.data(PATHS * 4, 16);
const END_HISTORIES = memory.data(PATHS * 4, 16);
/** As floats: the group's scales, their inverses, and the sample in every lane. */
const GROUP = memory.data(48, 16);
/** Two generations of states, each a vector of costs and one of histories. */
const STATES = memory.data(2 * MAX_STATES * 32, 16);
/** For each block, group, sample and state, the lanes in which the state's second parent won. */
const BLOCK_CHOICES = (PATHS / 4) * 32;
const CHOICES = memory.data(WINDOW_BLOCKS * BLOCK_CHOICES, 16);
/** For each block of the window, its survivors: cost, history, scale, the index of its ending, states, predictor. */
const SURVIVOR_BYTES = 24;
const TREE = memory.data((WINDOW_BLOCKS + 1) * SURVIVORS * SURVIVOR_BYTES, 16);

// @inline
function survivorAt(block: i32, index: i32): usize {
  return TREE + (block * SURVIVORS + index) * SURVIVOR_BYTES;
}

/** The sample that the code just below the ideal one gives, before clamping. */
// @inline
function lowerSample(source: v128, prediction: v128): v128 {
  const predicted = i32x4.add(prediction, v128.load(ROUNDERS));
  const ideal = f32x4.floor(f32x4.mul(f32x4.sub(source, predicted), v128.load(GROUP, 16)));
  return f32x4.add(predicted, f32x4.mul(clampFloats(ideal, LOWER_CODE_RANGE), v128.load(GROUP)));
}

// @inline
function historyAfter(older: v128, samples: v128): v128 {
  return v128.shuffle<i16>(samples, older, 0, 9, 2, 11, 4, 13, 6, 15);
}

// @inline
function costAfter(state: usize, source: v128, samples: v128, unclamped: v128, isSplit: bool): v128 {
  const error = f32x4.sub(source, samples);
  const cost = f32x4.add(v128.load(state), f32x4.mul(error, error));
  return isSplit ? f32x4.add(cost, v128.and(f32x4.ne(samples, unclamped), v128.load(OVERSHOOT_COSTS))) : cost;
}

/** Fills a state from the cheaper of its two parents, and returns the lanes in which that is the second. */
// @inline
function merge(
  to: usize,
  source: v128,
  a: usize,
  aOlder: v128,
  aUnclamped: v128,
  b: usize,
  bOlder: v128,
  bUnclamped: v128,
  isSplit: bool,
): i32 {
  const aSamples = clampFloats(aUnclamped, ROUNDED_SAMPLE_RANGE);
  const bSamples = clampFloats(bUnclamped, ROUNDED_SAMPLE_RANGE);
  const aCost = costAfter(a, source, aSamples, aUnclamped, isSplit);
  const bCost = costAfter(b, source, bSamples, bUnclamped, isSplit);
  const takesB = f32x4.lt(bCost, aCost);
  v128.store(to, f32x4.pmin(aCost, bCost));
  v128.store(to, v128.bitselect(historyAfter(bOlder, bSamples), historyAfter(aOlder, aSamples), takesB), 16);
  return i32x4.bitmask(takesB);
}

// @inline
function searchGroup(block: i32, survivors: i32, group: i32, states: i32, isSplit: bool): void {
  v128.store(GROUP, f32x4.convert_i32x4_s(v128.load(SCALES + group * 16)));
  v128.store(GROUP, f32x4.div(f32x4.splat(1), v128.load(GROUP)), 16);
  let from = STATES;
  let to = STATES + MAX_STATES * 32;
  for (let state = 0; state < states; state++) {
    const survivor = survivorAt(block, min(state, survivors - 1));
    v128.store(from + state * 32, state < survivors ? v128.load32_splat(survivor) : f32x4.splat(Infinity));
    v128.store(from + state * 32, v128.load32_splat(survivor, 4), 16);
  }

  let choices = CHOICES + block * BLOCK_CHOICES + group * 32 * states;
  const half = usize(states) * 16;
  for (let at = 0; at < 32; at++) {
    v128.store(GROUP, i32x4.add(v128.load32_splat(SOURCE + at * 4), v128.load(ROUNDERS)), 32);
    for (let a = from, child = to; a < from + half; a += 32, child += 64, choices += 2) {
      const b = a + half;
      const source = v128.load(GROUP, 32);
      const scales = v128.load(GROUP);
      const aLower = lowerSample(source, predictLanes(v128.load(a, 16), isSplit));
      const bLower = lowerSample(source, predictLanes(v128.load(b, 16), isSplit));
      const aOlder = i32x4.shl(v128.load(a, 16), 16);
      const bOlder = i32x4.shl(v128.load(b, 16), 16);
      store<u8>(choices, merge(child, source, a, aOlder, aLower, b, bOlder, bLower, isSplit));
      store<u8>(
        choices,
        merge(child + 32, source, a, aOlder, f32x4.add(aLower, scales), b, bOlder, f32x4.add(bLower, scales), isSplit),
        1,
      );
    }
    const done = to;
    to = from;
    from = done;
  }

  for (let state = 0; state < states; state++) {
    v128.store(END_COSTS + (group * states + state) * 16, v128.load(from + state * 32));
    v128.store(END_HISTORIES + (group * states + state) * 16, v128.load(from + state * 32, 16));
  }
}

/** Fills SCALES around `centre`, and returns how many there are. */
function spreadScales(centre: i32): i32 {
  const lowest = max(1, (centre * 820) >> 10);
  const span = min(maxScale, ((centre * 1065) >> 10) + 1) - lowest;
  if (encoding == 4) {
    v128.store(SCALES, legalScales(i32x4.shr_u(i32x4.mul(i32x4.splat(centre), i32x4(1, 2, 4, 8)), 2)));
    return 4;
  }
  const count = span < 4 ? 4 : span < 12 ? 8 : span < 32 ? 16 : 32;
  for (let at = 0; at < count; at++) {
    store<i32>(SCALES + at * 4, min(maxScale, lowest + (span < count ? at : (at * span) / (count - 1))));
  }
  return count;
}

/** Follows a survivor's choices back through its block, writes the block, and returns the survivor's parent. */
function writePath(to: usize, block: i32, survivor: usize): usize {
  const end = load<i32>(survivor, 12);
  const states = load<i32>(survivor, 16);
  const choices = CHOICES + block * BLOCK_CHOICES + ((end >> 2) / states) * 32 * states;
  let state = (end >> 2) % states;
  let roundUps = 0;
  for (let at = 31; at >= 0; at--) {
    roundUps |= (state & 1) << at;
    const isSecond = (i32(load<u8>(choices + at * states + state)) >> (end & 3)) & 1;
    state = (state + isSecond * states) >> 1;
  }
  const parent = survivorAt(block, state);
  usePredictor(load<i32>(survivor, 20));
  writeBlock(to, load<i32>(parent, 4), load<i32>(survivor, 8), true, roundUps);
  return parent;
}

/** Searches a block from its survivors, and returns how many it leaves for the next. */
function searchBlock(block: i32, survivors: i32): i32 {
  const history = load<i32>(survivorAt(block, 0), 4);
  const base = baseScale(history);
  const scales = spreadScales(base == 1 ? 1 : promisingScale(history, base));
  const states = base == 1 ? SURVIVORS : min(MAX_STATES, PATHS / scales);
  for (let group = 0; group < scales / 4; group++) {
    // Each version gets a copy of its own, so that the inner loop has no branch.
    if (split) searchGroup(block, survivors, group, states, true);
    else searchGroup(block, survivors, group, states, false);
  }

  rankCosts(END_COSTS, END_RANKS, scales * states);
  let kept = 0;
  let least: f32 = 0;
  for (let tried = 0; tried < 2 * SURVIVORS && kept < SURVIVORS; tried++) {
    const end = takeCheapest(END_RANKS, scales * states);
    const cost = load<f32>(END_COSTS + end * 4);
    const endHistory = load<i32>(END_HISTORIES + end * 4);
    if (tried == 0) least = cost;
    let isNew = true;
    for (let other = 0; other < kept; other++)
      if (load<i32>(survivorAt(block + 1, other), 4) == endHistory) isNew = false;
    if (!isNew) continue;
    const survivor = survivorAt(block + 1, kept++);
    store<f32>(survivor, max<f32>(0, cost - least));
    store<i32>(survivor, endHistory, 4);
    store<i32>(survivor, load<i32>(SCALES + ((end >> 2) / states) * 16 + (end & 3) * 4), 8);
    store<i32>(survivor, end, 12);
    store<i32>(survivor, states, 16);
    store<i32>(survivor, predictor, 20);
  }
  return kept;
}

/** Encodes up to WINDOW_BLOCKS blocks of one channel, and returns the history after them. */
export function encodeWindow(samples: usize, to: usize, blocks: i32, channels: i32, history: i32): i32 {
  store<f32>(TREE, 0);
  store<i32>(TREE, history, 4);
  for (let block = 0, survivors = 1; block < blocks; block++) {
    loadSource(samples + block * channels * 64, channels * 2);
    survivors = searchBlock(block, survivors);
  }
  for (let block = blocks - 1, survivor = survivorAt(blocks, 0); block >= 0; block--) {
    loadSource(samples + block * channels * 64, channels * 2);
    survivor = writePath(to + block * channels * 18, block, survivor);
  }
  return load<i32>(survivorAt(blocks, 0), 4);
}
