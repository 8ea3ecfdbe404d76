// Encodes ADX frames. The twin is src/search/plain-encoder.ts.
import { baseScale, loadSource, writeBlock } from './block';
import { writeSearchedBlock } from './scale-search';
import { encodeWindow, WINDOW_BLOCKS } from './trellis';

export { configure, definePredictor } from './block';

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
    for (let channel = first; channel < end; channel++) {
      const block = to + (frame * channels + channel) * 18;
      const history = load<i32>(histories + channel * 4);
      loadSource(samples + channel * 2, channels * 2);
      const base = baseScale(history);
      const after =
        searches && base > 1 ? writeSearchedBlock(block, history, base) : writeBlock(block, history, base, false, 0);
      store<i32>(histories + channel * 4, after);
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
      store<i32>(
        histories + channel * 4,
        encodeWindow(from, block, min(WINDOW_BLOCKS, frames - frame), channels, history),
      );
    }
  }
}
