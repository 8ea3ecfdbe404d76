import type { Effort } from '@crikit/core';
import { Block, BLOCK_BYTES, BLOCK_SAMPLES, type History, type SearchCodec } from './block.js';
import { searchScale } from './scale-search.js';
import { encodeWindow, WINDOW_BLOCKS } from './trellis.js';
import { replay, writeWithinRange } from './within-range.js';

/** The first channel, and the one after the last. */
export type ChannelRange = readonly [number, number];

function encodeGreedily(
  codec: SearchCodec,
  sources: Int16Array[],
  outputs: Uint8Array[],
  history: History,
  searches: boolean,
): History {
  for (const [at, source] of sources.entries()) {
    const block = new Block(codec, source, history);
    const scale = searches && block.baseScale > 1 ? searchScale(block, history) : block.baseScale;
    const after = block.code(history, scale, outputs[at]).history;
    history =
      codec.version === 3 && !replay(block, history, outputs[at])
        ? writeWithinRange(block, history, outputs[at])
        : after;
  }
  return history;
}

/** The trellis avoids clamping where it can. From a block in which it could not, the window is finished greedily. */
function encodeByTrellis(codec: SearchCodec, sources: Int16Array[], outputs: Uint8Array[], history: History): History {
  const { blocks, after } = encodeWindow(codec, sources, outputs, history);
  for (const [at, block] of codec.version === 3 ? blocks.entries() : []) {
    const next = replay(block, history, outputs[at]);
    if (!next) return encodeGreedily(codec, sources.slice(at), outputs.slice(at), history, true);
    history = next;
  }
  return after;
}

/** The definition of the encoder. The arguments are those of `encodeFrames`. */
export function encodeFramesPlainly(
  codec: SearchCodec,
  effort: Effort,
  samples: Int16Array,
  histories: Int16Array,
  bytes: Uint8Array,
  [firstChannel, endChannel]: ChannelRange = [0, codec.channels],
): void {
  const { channels } = codec;
  const frameCount = samples.length / (BLOCK_SAMPLES * channels);
  for (let first = 0; first < frameCount; first += WINDOW_BLOCKS) {
    const frames = Array.from({ length: Math.min(WINDOW_BLOCKS, frameCount - first) }, (_unused, at) => first + at);
    for (let channel = firstChannel; channel < endChannel; channel++) {
      const sources = frames.map((frame) =>
        new Int16Array(BLOCK_SAMPLES).map((_zero, at) => samples[(frame * BLOCK_SAMPLES + at) * channels + channel]),
      );
      const outputs = frames.map((frame) => bytes.subarray((frame * channels + channel) * BLOCK_BYTES));
      const history: History = [histories[2 * channel], histories[2 * channel + 1]];
      const after =
        effort === 'best'
          ? encodeByTrellis(codec, sources, outputs, history)
          : encodeGreedily(codec, sources, outputs, history, effort === 'normal');
      histories.set(after, 2 * channel);
    }
  }
}
