import { isVideoId, TICKS_PER_SECOND } from '../sofdec.js';
import type { Stream } from './stream-facts.js';

/** A packet's time stamps, in ticks. */
export interface Stamps {
  presentation: number;
  /** Only I and P pictures have one. */
  decoding?: number;
}

/**
 * Gives the stamps of a stream's packets, which must be asked for in order. Each is worked out from the start of the
 * stream, so rounding never adds up.
 *
 * Audio is stamped with the play time of the bytes before it. Video is stamped for the first frame that starts in the
 * packet, and not at all if none does.
 */
export function stamper({ id, facts, frames }: Stream): (offset: number, length: number) => Stamps | null {
  const { bytesPerSecond = Infinity, frameRate = Infinity } = facts;
  if (!isVideoId(id)) return (offset) => ({ presentation: Math.round((offset * TICKS_PER_SECOND) / bytesPerSecond) });

  const ticksOf = (index: number): number => Math.round((index * TICKS_PER_SECOND) / frameRate);
  let next = 0;
  return (offset, length) => {
    while (next < frames.length && frames[next].offset < offset) next++;
    const frame = frames.at(next);
    if (!frame || frame.offset >= offset + length) return null;
    return { presentation: ticksOf(frame.displayIndex), decoding: frame.isBidirectional ? undefined : ticksOf(next) };
  };
}
