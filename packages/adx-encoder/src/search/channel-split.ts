import type { Effort } from '@crikit/core';
import { BLOCK_BYTES, BLOCK_SAMPLES, type SearchCodec } from './block.js';
import { encodeFrames } from './frame-encoder.js';

/** Some channels of some frames to encode. It is plain data for a worker, and its fields may change in any release. */
export interface OffloadedWork {
  readonly codec: SearchCodec;
  readonly effort: Effort;
  readonly samples: Int16Array;
  readonly histories: Int16Array;
}

/** What {@link runOffloadedWork} gives. It is plain data too, and as private. */
export interface OffloadedResult {
  readonly bytes: Uint8Array;
  readonly histories: Int16Array;
}

/** Has {@link runOffloadedWork} run on another thread. It should send the work off before it returns. */
export type Offload = (work: OffloadedWork) => Promise<OffloadedResult>;

/** Does the work that an encoder has handed to its `offload` option. */
export function runOffloadedWork({ codec, effort, samples, histories }: OffloadedWork): OffloadedResult {
  const bytes = new Uint8Array((samples.length / BLOCK_SAMPLES) * BLOCK_BYTES);
  encodeFrames(codec, effort, samples, histories, bytes, [codec.channels >> 1, codec.channels]);
  return { bytes, histories };
}

/** Like `encodeFrames`, with the upper half of the channels done elsewhere meanwhile. Channels never affect each other. */
export async function encodeFramesSplit(work: OffloadedWork, bytes: Uint8Array, offload: Offload): Promise<void> {
  const { codec, effort, samples, histories } = work;
  const { channels } = codec;
  const own = channels >> 1;
  const pending = offload({ ...work, samples: samples.slice(), histories: histories.slice() });
  encodeFrames(codec, effort, samples, histories, bytes, [0, own]);
  const other = await pending;
  histories.set(other.histories.subarray(2 * own), 2 * own);
  for (let frame = 0; frame < bytes.length; frame += channels * BLOCK_BYTES) {
    for (let at = frame + own * BLOCK_BYTES; at < frame + channels * BLOCK_BYTES; at++) bytes[at] = other.bytes[at];
  }
}
