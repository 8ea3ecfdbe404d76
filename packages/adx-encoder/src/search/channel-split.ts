import type { Effort } from '@crikit/core';
import { BLOCK_BYTES, type SearchCodec } from './block.js';
import { encodeFrames } from './frame-encoder.js';

/** Some channels of some frames to encode. It is plain data for a worker, and its fields may change in any release. */
export interface OffloadedWork {
  readonly codec: SearchCodec;
  readonly effort: Effort;
  readonly samples: Int16Array;
  readonly histories: Int16Array;
  readonly bytes: Uint8Array;
}

/** What {@link runOffloadedWork} gives. It is plain data too, and as private. */
export interface OffloadedResult {
  readonly bytes: Uint8Array;
  readonly histories: Int16Array;
}

/** Has {@link runOffloadedWork} run on another thread. It should send the work off before it returns. */
export type Offload = (work: OffloadedWork) => Promise<OffloadedResult>;

/** Does the work that an encoder has handed to its `offload` option. */
export function runOffloadedWork({ codec, effort, samples, histories, bytes }: OffloadedWork): OffloadedResult {
  encodeFrames(codec, effort, samples, histories, bytes, [codec.channels >> 1, codec.channels]);
  return { bytes, histories };
}

/** Encodes batches as `encodeFrames` does, and hands each on once the next has been begun. */
export interface SplitEncoder {
  encode(...work: Parameters<typeof encodeFrames>): Promise<void>;
  /** Hands on the last batch. */
  end(): Promise<void>;
}

/**
 * Has the upper half of the channels done elsewhere, also while this thread reads and writes. Channels never affect
 * each other.
 */
export function splitEncoder(offload: Offload, emit: (bytes: Uint8Array) => Promise<void>): SplitEncoder {
  // Shared memory reaches a worker without being copied, and so leaves no garbage on either side.
  const Memory = typeof SharedArrayBuffer === 'function' ? SharedArrayBuffer : ArrayBuffer;
  const memories: ArrayBufferLike[] = [];
  let count = 0;
  let last: { pending: Promise<OffloadedResult>; finish: () => Promise<void> } | undefined;
  return {
    async encode(codec, effort, samples, histories, bytes) {
      const own = codec.channels >> 1;
      const memory = (memories[count++ % 2] ??= new Memory(samples.byteLength + bytes.length));
      const shared = new Int16Array(memory, 0, samples.length);
      shared.set(samples);
      if (last) histories.set((await last.pending).histories.subarray(2 * own), 2 * own);
      const room = new Uint8Array(memory, samples.byteLength, bytes.length);
      const pending = offload({ codec, effort, histories: histories.slice(), samples: shared, bytes: room });
      // It may fail while something else is awaited, or after the encoding has stopped.
      Promise.resolve(pending).catch(() => undefined);
      await last?.finish();
      encodeFrames(codec, effort, samples, histories, bytes, [0, own]);
      const finish = async (): Promise<void> => {
        copyChannels((await pending).bytes, bytes, own * BLOCK_BYTES, codec.channels * BLOCK_BYTES);
        await emit(bytes);
      };
      last = { pending, finish };
    },
    end: async () => last?.finish(),
  };
}

/** Copies the part of every frame from `start` on. Blocks have an even size. */
function copyChannels(from: Uint8Array, to: Uint8Array, start: number, frameBytes: number): void {
  const [source, target] = [from, to].map((bytes) => new DataView(bytes.buffer, bytes.byteOffset));
  for (let frame = 0; frame < to.length; frame += frameBytes) {
    for (let at = frame + start; at < frame + frameBytes; at += 2)
      target.setUint16(at, source.getUint16(at, true), true);
  }
}
