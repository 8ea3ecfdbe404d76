// A frame depends on nothing but its own samples and the 128 after them. So a sound is cut into pieces of frames, which
// give the same bytes wherever and in whatever order they are encoded.
import type { Effort } from '@crikit/core';
import { FRAME_SAMPLES, parseHeader } from '@crikit/hca/internal';
import { FrameEncoder } from './frame/frame-encoder.js';
import { OVERLAP_SAMPLES } from './hca-layout.js';

/** Some frames to encode. It is plain data for a worker, and its other fields may change in any release. */
export interface OffloadedWork {
  /** Tells it from the work of other encoders. */
  readonly format: 'hca';
  readonly header: Uint8Array;
  readonly effort: Effort;
  /** For each plain byte, the byte to store. */
  readonly cipher: Uint8Array | null;
  readonly samples: Int16Array;
  readonly bytes: Uint8Array;
}

/** What {@link runOffloadedWork} gives. It is plain data too, and as private. */
export interface OffloadedResult {
  readonly bytes: Uint8Array;
}

/** Has {@link runOffloadedWork} run on another thread. The work's buffers are used again, so it must not transfer them. */
export type Offload = (work: OffloadedWork) => Promise<OffloadedResult>;

/** Does the work that an encoder has handed to its `offload` option. */
export function runOffloadedWork({ header, effort, cipher, samples, bytes }: OffloadedWork): OffloadedResult {
  new FrameEncoder(parseHeader(header), effort, cipher).encode(samples, bytes);
  return { bytes };
}

/** How a stream of samples is cut up. */
export interface Cutting {
  channels: number;
  frameBytes: number;
  pieceFrames: number;
  /** How many pieces are in use at once. A piece's memory is used again that many pieces later. */
  depth: number;
  /** Shared memory reaches a worker without being copied, and so leaves no garbage on either side. */
  isShared: boolean;
}

type Piece = Pick<OffloadedWork, 'samples' | 'bytes'>;

/** Cuts whole frames of samples, and 128 more, into pieces that each end with the first 128 samples of the next. */
export async function* cutIntoPieces(chunks: AsyncIterable<Int16Array>, cutting: Cutting): AsyncGenerator<Piece> {
  const { channels, frameBytes, pieceFrames, depth, isShared } = cutting;
  const Memory = isShared && typeof SharedArrayBuffer === 'function' ? SharedArrayBuffer : ArrayBuffer;
  const overlap = OVERLAP_SAMPLES * channels;
  const length = pieceFrames * FRAME_SAMPLES * channels + overlap;
  const memories: ArrayBufferLike[] = [];
  const samplesOf = (index: number): Int16Array =>
    new Int16Array((memories[index % depth] ??= new Memory(2 * length + pieceFrames * frameBytes)), 0, length);
  const pieceOf = (samples: Int16Array): Piece => {
    const frames = (samples.length - overlap) / (FRAME_SAMPLES * channels);
    return { samples, bytes: new Uint8Array(samples.buffer, 2 * length, frames * frameBytes) };
  };

  let [index, filled, samples] = [0, 0, samplesOf(0)];
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const part = chunk.subarray(at, at + length - filled);
      samples.set(part, filled);
      at += part.length;
      filled += part.length;
      if (filled < length) continue;
      const ending = samples.slice(-overlap);
      yield pieceOf(samples);
      [samples, filled] = [samplesOf(++index), overlap];
      samples.set(ending);
    }
  }
  if (filled > overlap) yield pieceOf(samples.subarray(0, filled));
}
