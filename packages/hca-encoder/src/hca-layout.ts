import { alignUp, type AudioInfo, checkLimit } from '@crikit/core';
import { FORMAT, FRAME_SAMPLES } from '@crikit/hca/internal';

/** The transforms overlap, so a decoder's first 128 samples are incomplete: at the start, and after a jump. */
export const OVERLAP_SAMPLES = 128;
/** A player that streams from a disc jumps by whole sectors. */
const SECTOR_BYTES = 2048;
/** How far CRI's encoder codes past the end of a loop. */
export const LOOP_TAIL_SAMPLES = 256;

/** Where the audio and its loop go in the file. */
export interface HcaLayout {
  headerBytes: number;
  frameCount: number;
  /** The samples before the sound and after it, which a decoder leaves out. */
  delaySamples: number;
  paddingSamples: number;
  /** The fields of the `loop` chunk. */
  loop: { firstFrame: number; lastFrame: number; samplesBefore: number; samplesAfter: number } | null;
}

/**
 * Lays a sound out as CRI's encoder does. Delay moves a loop's start to 128 samples into a frame. Silent frames in
 * front, and a longer header for the rest, move that frame onto a sector.
 */
export function layOut({ sampleCount, loop }: AudioInfo, frameBytes: number, smallestHeaderBytes: number): HcaLayout {
  const introFrames = Math.ceil((loop?.start ?? 0) / FRAME_SAMPLES);
  const loopOffset = smallestHeaderBytes + introFrames * frameBytes;
  const missingBytes = loop ? alignUp(loopOffset, SECTOR_BYTES) - loopOffset : 0;
  const firstFrame = Math.floor(missingBytes / frameBytes) + introFrames;
  const delaySamples = firstFrame * FRAME_SAMPLES + OVERLAP_SAMPLES - (loop?.start ?? 0);
  const codedSamples = Math.max(sampleCount, loop ? loop.end + LOOP_TAIL_SAMPLES : 0);
  const frameCount = Math.ceil((delaySamples + codedSamples) / FRAME_SAMPLES);
  checkLimit(`with frames of ${frameBytes} bytes, the delay that aligns the loop`, delaySamples, 0xffff, {
    format: FORMAT,
  });
  // Players count samples in a signed 32-bit number.
  checkLimit('the sample count with its padding', frameCount * FRAME_SAMPLES, 0x7fffffff, { format: FORMAT });

  const loopEnd = delaySamples + (loop?.end ?? 0);
  return {
    headerBytes: smallestHeaderBytes + (missingBytes % frameBytes),
    frameCount,
    delaySamples,
    paddingSamples: frameCount * FRAME_SAMPLES - delaySamples - sampleCount,
    loop: loop && {
      firstFrame,
      lastFrame: Math.ceil(loopEnd / FRAME_SAMPLES) - 1,
      samplesBefore: OVERLAP_SAMPLES,
      samplesAfter: alignUp(loopEnd, FRAME_SAMPLES) - loopEnd,
    },
  };
}
