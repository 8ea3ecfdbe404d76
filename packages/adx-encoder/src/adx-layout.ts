import type { AdxLoop } from '@crikit/adx';
import {
  type HeaderShape,
  loopingAudioOffset,
  SECTOR_BYTES,
  SFA_AUDIO_OFFSET,
  smallestAudioOffset,
} from '@crikit/adx/internal';
import { alignUp, type AudioInfo, viewOf } from '@crikit/core';
import { BLOCK_BYTES, BLOCK_SAMPLES } from './search/block.js';

/** How far a looping file runs past its source. */
const TAIL_SAMPLES = 64;

/** Where the audio and its loop go in the file. */
export interface AdxLayout {
  sampleCount: number;
  audioOffset: number;
  loop: AdxLoop | null;
}

/**
 * Lays a sound out as CRI's encoder does. Silence in front moves the loop's start onto a frame, and padding in the
 * header moves that frame onto a sector.
 *
 * @param wantedOffset Where audio without a loop should start. By default that is 0x24, or 0x28 in version 4.
 * @param isSfa Keeps looping audio at 0x120, so that silence alone has to bring the loop onto a sector.
 */
export function layOut(
  { sampleCount, channels, loop }: AudioInfo,
  shape: HeaderShape,
  wantedOffset: number | undefined,
  isSfa: boolean,
): AdxLayout {
  if (!loop) {
    const smallest = smallestAudioOffset(shape, false);
    const isUsable = wantedOffset !== undefined && wantedOffset >= smallest;
    return { sampleCount, audioOffset: isUsable ? wantedOffset : Math.max(0x24, alignUp(smallest, 4)), loop: null };
  }

  const bytesBefore = (sample: number): number => Math.ceil(sample / BLOCK_SAMPLES) * BLOCK_BYTES * channels;
  let start = alignUp(loop.start, channels === 1 ? 2 * BLOCK_SAMPLES : BLOCK_SAMPLES);
  while (isSfa && (SFA_AUDIO_OFFSET + bytesBefore(start)) % SECTOR_BYTES !== 0) start += BLOCK_SAMPLES;
  const paddingSamples = start - loop.start;
  const end = loop.end + paddingSamples;
  const audioOffset = isSfa ? SFA_AUDIO_OFFSET : loopingAudioOffset(shape, bytesBefore(start));
  return {
    sampleCount: paddingSamples + sampleCount + TAIL_SAMPLES,
    audioOffset,
    loop: {
      start,
      end,
      paddingSamples,
      startByte: audioOffset + bytesBefore(start),
      endByte: audioOffset + bytesBefore(end),
    },
  };
}

/** The footer after audio that ends at `offset`: one block long, or in a looping file, on to the end of a sector. */
export function footerBytes(offset: number, loops: boolean): Uint8Array {
  const bytes = new Uint8Array(loops ? alignUp(offset + BLOCK_BYTES, SECTOR_BYTES) - offset : BLOCK_BYTES);
  viewOf(bytes).setUint16(0, 0x8001);
  viewOf(bytes).setUint16(2, bytes.length - 4);
  return bytes;
}
