// Encodes ADX frames. The twin is src/search/plain-encoder.ts.
import { baseScale, encoding, loadSource, split, writeBlock } from './block';
import { writePair } from './channel-pair';
import { writeSearchedBlock } from './scale-search';
import { encodeWindow, WINDOW_BLOCKS } from './trellis';
import { lastHistory, overshoots, writeBlockWithinRange } from './within-range';

export { configure, definePredictor } from './block';

// @inline
function encodeBlock(samples: usize, block: usize, channels: i32, history: i32, searches: bool): i32 {
  loadSource(samples, channels * 2);
  const base = baseScale(history);
  const after =
    searches && base > 1 ? writeSearchedBlock(block, history, base) : writeBlock(block, history, base, false, 0);
  return split && overshoots(block, history) ? writeBlockWithinRange(block, history, base) : after;
}

// @inline
function baseOf(samples: usize, channels: i32, history: i32): i32 {
  loadSource(samples, channels * 2);
  return baseScale(history);
}

/** `encodeBlock` without a search, for a channel and the next. They must share a predictor. */
function encodePair(samples: usize, blocks: usize, channels: i32, histories: usize): void {
  const one = load<i32>(histories);
  const other = load<i32>(histories, 4);
  const base = baseOf(samples, channels, one);
  writePair(samples, channels * 2, blocks, histories, base, baseOf(samples + 2, channels, other));
  for (let at = 0; split && at < 2; at++) {
    const history = at == 0 ? one : other;
    if (!overshoots(blocks + at * 18, history)) continue;
    const scale = baseOf(samples + at * 2, channels, history);
    store<i32>(histories + at * 4, writeBlockWithinRange(blocks + at * 18, history, scale));
  }
}

/** Finishes a window greedily from its first block that overshoots, and returns the history after it. */
function mendWindow(samples: usize, to: usize, blocks: i32, channels: i32, history: i32): i32 {
  let block = 0;
  for (; block < blocks && !overshoots(to + block * channels * 18, history); block++) history = lastHistory;
  for (; block < blocks; block++)
    history = encodeBlock(samples + block * channels * 64, to + block * channels * 18, channels, history, true);
  return history;
}

/** `histories` holds two 16-bit samples a channel, newest first, and is updated. */
export function encodeGreedily(
  samples: usize,
  to: usize,
  frames: i32,
  channels: i32,
  histories: usize,
  first: i32,
  end: i32,
  searches: bool,
): void {
  for (let frame = 0; frame < frames; frame++, samples += channels * 64) {
    let channel = first;
    for (; !searches && encoding != 2 && channel + 1 < end; channel += 2)
      encodePair(samples + channel * 2, to + (frame * channels + channel) * 18, channels, histories + channel * 4);
    for (; channel < end; channel++) {
      const block = to + (frame * channels + channel) * 18;
      const history = load<i32>(histories + channel * 4);
      store<i32>(histories + channel * 4, encodeBlock(samples + channel * 2, block, channels, history, searches));
    }
  }
}

export function encodeByTrellis(
  samples: usize,
  to: usize,
  frames: i32,
  channels: i32,
  histories: usize,
  first: i32,
  end: i32,
): void {
  for (let frame = 0; frame < frames; frame += WINDOW_BLOCKS) {
    for (let channel = first; channel < end; channel++) {
      const from = samples + frame * channels * 64 + channel * 2;
      const block = to + (frame * channels + channel) * 18;
      const history = load<i32>(histories + channel * 4);
      const blocks = min(WINDOW_BLOCKS, frames - frame);
      const after = encodeWindow(from, block, blocks, channels, history);
      store<i32>(histories + channel * 4, split ? mendWindow(from, block, blocks, channels, history) : after);
    }
  }
}
