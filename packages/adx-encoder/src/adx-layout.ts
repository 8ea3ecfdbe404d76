import type { AdxHeader, AdxLoop } from '@crikit/adx';
import { alignUp, type AudioInfo } from '@crikit/core';
import { BLOCK_BYTES, BLOCK_SAMPLES } from './search/block.js';

/** A disc's sector. A Dreamcast is reported not to loop unless the loop starts on one. */
export const SECTOR_BYTES = 0x800;
/** Where an SFA's audio starts. */
export const SFA_AUDIO_OFFSET = 0x120;
export const LOOP_BLOCK_BYTES = 24;
export const COPYRIGHT = '(c)CRI';
/** How far a looping file runs past its source. */
const TAIL_SAMPLES = 64;

/** What a header's size depends on. */
export type HeaderShape = Pick<AdxHeader, 'version' | 'channels' | 'infoChunk'>;

/** Where the loop block goes: after the fixed fields, and in version 4 after the history too. */
export function loopBlockOffset({ version, channels }: HeaderShape): number {
  return version === 4 ? 0x18 + 4 * Math.max(2, channels) : 0x14;
}

/** Where an `AINF` or `CINF` chunk goes. */
export function infoChunkOffset(shape: HeaderShape, hasLoop: boolean): number {
  return loopBlockOffset(shape) + (hasLoop ? LOOP_BLOCK_BYTES : 4);
}

/** The first offset at which the audio can start. */
export function smallestAudioOffset(shape: HeaderShape, hasLoop: boolean): number {
  const hasExtras = hasLoop || shape.infoChunk !== null;
  const fieldsEnd = hasExtras
    ? infoChunkOffset(shape, hasLoop) + (shape.infoChunk?.length ?? 0)
    : loopBlockOffset(shape);
  return fieldsEnd + COPYRIGHT.length;
}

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
 * @param isSfa Puts looping audio at 0x120, though that leaves the loop off its sector.
 */
export function layOut(
  { sampleCount, channels, loop }: AudioInfo,
  shape: HeaderShape,
  wantedOffset: number | undefined,
  isSfa: boolean,
): AdxLayout {
  const smallest = smallestAudioOffset(shape, loop !== null);
  if (!loop)
    return {
      sampleCount,
      audioOffset: Math.max(wantedOffset ?? Math.max(0x24, alignUp(smallest, 4)), smallest),
      loop: null,
    };

  const frameBytes = BLOCK_BYTES * channels;
  const start = alignUp(loop.start, channels === 1 ? 2 * BLOCK_SAMPLES : BLOCK_SAMPLES);
  const paddingSamples = start - loop.start;
  const end = loop.end + paddingSamples;
  const introBytes = (start / BLOCK_SAMPLES) * frameBytes;
  const audioOffset = isSfa ? SFA_AUDIO_OFFSET : alignUp(smallest + introBytes, SECTOR_BYTES) - introBytes;
  const endByte = audioOffset + Math.ceil(end / BLOCK_SAMPLES) * frameBytes;
  return {
    sampleCount: paddingSamples + sampleCount + TAIL_SAMPLES,
    audioOffset,
    loop: { start, end, paddingSamples, startByte: audioOffset + introBytes, endByte },
  };
}
