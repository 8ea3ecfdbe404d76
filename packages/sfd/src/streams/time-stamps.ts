import { isVideoId, TICKS_PER_SECOND } from '../sofdec.js';
import type { Stream } from './stream-facts.js';

/** A packet's time stamps, in ticks. */
export interface Stamps {
  presentation: number;
  /** Only I and P pictures have one. */
  decoding?: number;
}

/** How many frames start before a byte of a video stream. */
function framesBefore({ frames }: Stream, offset: number): number {
  let [low, high] = [0, frames.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (frames[middle].offset < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The time for which a video has been on show when the frame with this place in display order appears. */
function ticksBeforeFrame({ facts, fieldsBefore = [0] }: Stream, index: number): number {
  const known = Math.min(index, fieldsBefore.length - 1);
  return ((fieldsBefore[known] / 2 + index - known) * TICKS_PER_SECOND) / (facts.frameRate ?? Infinity);
}

/** When the player needs a byte of a stream. */
export function secondsBefore(stream: Stream, offset: number): number {
  if (!isVideoId(stream.id)) return offset / (stream.facts.bytesPerSecond ?? Infinity);
  return ticksBeforeFrame(stream, Math.max(0, framesBefore(stream, offset + 1) - 1)) / TICKS_PER_SECOND;
}

/**
 * The stamps of the packet that holds some bytes of a stream. They are worked out from the start of the stream, so
 * rounding never adds up.
 *
 * Audio is stamped with the play time of the bytes before it. Video is stamped for the first frame that starts in the
 * packet, and not at all if none does.
 */
export function stampsOf(stream: Stream, offset: number, length: number): Stamps | null {
  const { id, facts, frames } = stream;
  if (!isVideoId(id))
    return { presentation: Math.round((offset * TICKS_PER_SECOND) / (facts.bytesPerSecond ?? Infinity)) };
  const index = framesBefore(stream, offset);
  const frame = frames.at(index);
  if (!frame || frame.offset >= offset + length) return null;
  return {
    presentation: Math.round(ticksBeforeFrame(stream, frame.displayIndex)),
    decoding: frame.isBidirectional ? undefined : Math.round(ticksBeforeFrame(stream, index)),
  };
}
