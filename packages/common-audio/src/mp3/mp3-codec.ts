import { concatBytes, copyBytes } from '@crikit/core';
import { type Codec, FULL_SCALE } from '../packets/packet-stream.js';
import { sameOrder } from '../speaker-order.js';
import { type FrameHeader, HEADER_BYTES } from './frame-header.js';
import { sideInfoEnd } from './gapless.js';

/** How far back in earlier frames a Layer III frame's data may start. */
const RESERVOIR_BYTES = 511;
const CHECKSUM_BYTES = 2;
/** The frames that the overlap of the transform and the filter's history reach back. */
const FILTER_FRAMES = 2;

/**
 * Makes a filter for a new decoder's frames, which silences those whose data starts before the first. mpg123 would give
 * up halfway through such a frame, which puts its filter out of phase and changes how all later samples round.
 */
function silencingOrphans(header: FrameHeader): (frame: Uint8Array) => Uint8Array {
  let held = header.layer === 3 ? 0 : RESERVOIR_BYTES;
  return (frame) => {
    if (held >= RESERVOIR_BYTES) return frame;
    const checksumBytes = frame[1] & 1 ? 0 : CHECKSUM_BYTES;
    const [start, end] = [HEADER_BYTES + checksumBytes, sideInfoEnd(header) + checksumBytes];
    const reach = header.version === '1' ? (frame[start] << 1) | (frame[start + 1] >> 7) : frame[start];
    const isOrphan = reach > held;
    held += frame.length - end;
    return isOrphan ? copyBytes(frame).fill(0, start, end) : frame;
  };
}

/** Decodes MPEG audio frames with mpg123. */
export function mp3Codec(header: FrameHeader, smallestFrameBytes: number): Codec {
  const dataBytes = Math.max(1, smallestFrameBytes - sideInfoEnd(header) - CHECKSUM_BYTES);
  const reservoirFrames = header.layer === 3 ? Math.ceil(RESERVOIR_BYTES / dataBytes) : 0;
  return {
    ...FULL_SCALE,
    order: sameOrder(header.channels),
    warmUp: (reservoirFrames + FILTER_FRAMES) * header.samples,
    async openDecoder() {
      const { MPEGDecoder } = await import('mpg123-decoder');
      const decoder = new MPEGDecoder({ enableGapless: false });
      await decoder.ready;
      const filter = silencingOrphans(header);
      return { decode: (frames) => decoder.decode(concatBytes(frames.map(filter))), free: () => decoder.free() };
    },
  };
}
