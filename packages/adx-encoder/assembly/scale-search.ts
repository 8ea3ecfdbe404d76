// Tries sixteen scales at once, one in each lane. The twin is src/search/scale-search.ts.
import { legalScales, predictLanes, rankCosts, SOURCE, split, takeCheapest, writeScale } from './block';
import { clampFloats, ROUNDED_CODE_RANGE, ROUNDERS } from './constants';

const SCALES = memory.data(64, 16);
const INVERSES = memory.data(64, 16);
const COSTS = memory.data(64, 16);
const RANKS = memory.data(64, 16);
const HISTORIES = memory.data(64, 16);
/** For each of the 32 samples, the 16 lanes' codes. */
const CODES = memory.data(32 * 64, 16);

/** Below this base the wide round has already tried every whole number in its range. */
const DENSE_BASE = 27;

/** Codes a sample in four lanes, and returns what they decode to before clamping. */
// @inline
function advance(source: v128, histories: v128, isSplit: bool, lanes: usize, codesAt: usize): v128 {
  const prediction = predictLanes(histories, isSplit);
  const ideal = f32x4.mul(f32x4.convert_i32x4_s(i32x4.sub(source, prediction)), v128.load(INVERSES + lanes));
  // The low half of each float is now its code, and that is the only half that `dot` gives any weight.
  const codes = clampFloats(f32x4.add(ideal, v128.load(ROUNDERS)), ROUNDED_CODE_RANGE);
  v128.store(codesAt + lanes, codes);
  return i32x4.add(prediction, i32x4.dot_i16x8_s(codes, v128.load(SCALES + lanes)));
}

/** Adds the squares of two samples' errors. Only two errors of -32,768 overflow, and then to the right size. */
// @inline
function addCost(sources: v128, histories: v128, lanes: usize): void {
  const errors = i16x8.sub_sat_s(sources, histories);
  const squares = f32x4.abs(f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(errors, errors)));
  v128.store(COSTS + lanes, f32x4.add(v128.load(COSTS + lanes), squares));
}

// @inline
function zipLow(newer: v128, older: v128): v128 {
  return v128.shuffle<i16>(newer, older, 0, 8, 1, 9, 2, 10, 3, 11);
}

// @inline
function zipHigh(newer: v128, older: v128): v128 {
  return v128.shuffle<i16>(newer, older, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** Codes a sample in eight lanes, and returns what they decode to. */
// @inline
function advanceEight(at: usize, low: v128, high: v128, isSplit: bool, lanes: usize): v128 {
  const source = v128.load32_splat(SOURCE + at * 4);
  const codesAt = CODES + at * 64;
  return i16x8.narrow_i32x4_s(
    advance(source, low, isSplit, lanes, codesAt),
    advance(source, high, isSplit, lanes + 16, codesAt),
  );
}

// @inline
function runLanes(history: i32, isSplit: bool): void {
  let newerA = i16x8.splat(i16(history));
  let newerB = newerA;
  let first = i32x4.splat(history);
  let second = first;
  let third = first;
  let fourth = first;
  for (let at: usize = 0; at < 32; at += 2) {
    const a = advanceEight(at, first, second, isSplit, 0);
    const b = advanceEight(at, third, fourth, isSplit, 32);
    newerA = advanceEight(at + 1, zipLow(a, newerA), zipHigh(a, newerA), isSplit, 0);
    newerB = advanceEight(at + 1, zipLow(b, newerB), zipHigh(b, newerB), isSplit, 32);
    const pair = v128.load64_zero(SOURCE + at * 4);
    const sources = v128.shuffle<i16>(pair, pair, 2, 0, 2, 0, 2, 0, 2, 0);
    addCost(sources, (first = zipLow(newerA, a)), 0);
    addCost(sources, (second = zipHigh(newerA, a)), 16);
    addCost(sources, (third = zipLow(newerB, b)), 32);
    addCost(sources, (fourth = zipHigh(newerB, b)), 48);
  }
  v128.store(HISTORIES, first);
  v128.store(HISTORIES, second, 16);
  v128.store(HISTORIES, third, 32);
  v128.store(HISTORIES, fourth, 48);
}

// A copy for each version, so that the loop has no branch. Written as the two arms of an `if`, they get merged.
function runSplitLanes(history: i32): void {
  runLanes(history, true);
}

function runJoinedLanes(history: i32): void {
  runLanes(history, false);
}

/** Tries `centre` times `first`, `first + step` and so on, in 1,024ths. */
function tryScales(history: i32, centre: i32, first: i32, step: i32): void {
  for (let lane = 0; lane < 16; lane += 4) {
    const steps = i32x4.mul(i32x4.add(i32x4(0, 1, 2, 3), i32x4.splat(lane)), i32x4.splat(centre * step));
    const wanted = i32x4.shr_s(i32x4.add(steps, i32x4.splat(centre * first + 512)), 10);
    const scales = legalScales(wanted);
    v128.store(SCALES + lane * 4, scales);
    v128.store(INVERSES + lane * 4, f32x4.div(f32x4.splat(1), f32x4.convert_i32x4_s(scales)));
    v128.store(COSTS + lane * 4, f32x4.splat(0));
  }
  if (split) runSplitLanes(history);
  else runJoinedLanes(history);
  rankCosts(COSTS, RANKS, 16);
}

function writeLane(block: usize, lane: i32): i32 {
  writeScale(block, load<i32>(SCALES + lane * 4));
  for (let at = 0, codes = CODES + lane * 4; at < 16; at++, codes += 128) {
    store<u8>(block + at, (load<i32>(codes) << 4) | (load<i32>(codes, 64) & 15), 2);
  }
  return load<i32>(HISTORIES + lane * 4);
}

/** The mean of the scale in `lane` and the two cheapest that are left. */
function meanOfBest(lane: i32): i32 {
  let sum = load<i32>(SCALES + lane * 4);
  for (let count = 1; count < 3; count++) sum += load<i32>(SCALES + takeCheapest(RANKS, 16) * 4);
  return (sum + 1) / 3;
}

function wideRound(history: i32, base: i32): i32 {
  tryScales(history, base, 666, 41);
  return takeCheapest(RANKS, 16);
}

/** Where the best scales lie. */
export function promisingScale(history: i32, base: i32): i32 {
  return meanOfBest(wideRound(history, base));
}

/** Writes the block with the best scale of a wide round and a narrow one, and returns the history after it. */
export function writeSearchedBlock(block: usize, history: i32, base: i32): i32 {
  const wideLane = wideRound(history, base);
  const wideCost = load<f32>(COSTS + wideLane * 4);
  const wideHistory = writeLane(block, wideLane);
  if (base < DENSE_BASE) return wideHistory;
  tryScales(history, meanOfBest(wideLane), 922, 12);
  const narrowLane = takeCheapest(RANKS, 16);
  return load<f32>(COSTS + narrowLane * 4) < wideCost ? writeLane(block, narrowLane) : wideHistory;
}
