// Version 3 blocks that need no clamping. The twin is src/search/within-range.ts.
import { encoding, maxScale, predictSample, SOURCE, usePredictor, writeScale } from './block';

const SCALES_TRIED = 12;

/** The history after the block that was last replayed or coded here. */
export let lastHistory = 0;

/** Whether a written block takes a sample past 16 bits. */
export function overshoots(block: usize, history: i32): bool {
  const word = (i32(load<u8>(block)) << 8) | load<u8>(block, 1);
  const scale = encoding == 4 ? 1 << (12 - word) : (word & 0x1fff) + 1;
  if (encoding == 2) usePredictor(word >> 13);
  let newer = (history << 16) >> 16;
  let older = history >> 16;
  for (let at = 0; at < 32; at++) {
    const code = (i32(load<u8>(block + (at >> 1), 2)) << (24 + 4 * (at & 1))) >> 28;
    const sample = predictSample(newer, older) + code * scale;
    if (sample != i32(i16(sample))) return true;
    older = newer;
    newer = sample;
  }
  lastHistory = (older << 16) | (newer & 0xffff);
  return false;
}

/** Codes the block with the nearest codes that stay in range, and returns the cost. It is infinite if some code cannot. */
function codeWithinRange(block: usize, history: i32, scale: i32): f64 {
  let newer = (history << 16) >> 16;
  let older = history >> 16;
  let cost: f64 = 0;
  let pair = 0;
  writeScale(block, scale);
  for (let at = 0; at < 32; at++) {
    const prediction = predictSample(newer, older);
    const source = load<i32>(SOURCE + at * 4);
    let code = i32(floor<f64>(f64(source - prediction) / f64(scale) + 0.5));
    if (prediction + code * scale > 32767) code--;
    else if (prediction + code * scale < -32768) code++;
    code = max(-8, min(7, code));
    const sample = prediction + code * scale;
    older = newer;
    newer = max(-32768, min(32767, sample));
    cost += sample == newer ? f64(source - sample) * f64(source - sample) : Infinity;
    pair = (pair << 4) | (code & 15);
    store<u8>(block + (at >> 1), pair, 2);
  }
  lastHistory = (older << 16) | (newer & 0xffff);
  return cost;
}

/** Writes the block so that it stays in range, and returns the history after it. */
export function writeBlockWithinRange(block: usize, history: i32, base: i32): i32 {
  let best = maxScale;
  let least: f64 = Infinity;
  let scale = encoding == 4 ? base : max(1, (base * 3) >> 2);
  for (let tried = 0; scale <= maxScale && (tried < SCALES_TRIED || least == Infinity); tried++) {
    const cost = codeWithinRange(block, history, scale);
    if (cost < least) {
      best = scale;
      least = cost;
    }
    scale += encoding == 4 ? scale : 1 + (scale >> 5);
  }
  codeWithinRange(block, history, best);
  return lastHistory;
}
