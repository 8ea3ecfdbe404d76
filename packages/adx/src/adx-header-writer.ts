import { adxSamplesPerBlock } from '@crikit/adpcm';
import { alignUp, type ByteSource, concatSources, latin1, sliceSource, toSource, viewOf } from '@crikit/core';
import type { AdxHeader } from './adx-header.js';

/** A disc's sector. A streamed loop restarts at one. */
export const SECTOR_BYTES = 0x800;
/** Where an SFA's audio starts. */
export const SFA_AUDIO_OFFSET = 0x120;
const HISTORY_OFFSET = 0x18;
const LOOP_BLOCK_BYTES = 24;
const COPYRIGHT = '(c)CRI';

/** What a header's size depends on. */
export type HeaderShape = Pick<AdxHeader, 'version' | 'channels' | 'infoChunk'>;

/** Where the loop block goes: after the fixed fields, and in version 4 after the history too. */
export function loopBlockOffset({ version, channels }: HeaderShape): number {
  return version === 4 ? HISTORY_OFFSET + 4 * Math.max(2, channels) : 0x14;
}

/** Where an `AINF` or `CINF` chunk goes. */
function infoChunkOffset(shape: HeaderShape, hasLoop: boolean): number {
  return loopBlockOffset(shape) + (hasLoop ? LOOP_BLOCK_BYTES : 4);
}

/** The first offset at which the audio can start. From version 4 on, the player needs 32 bytes. */
export function smallestAudioOffset(shape: HeaderShape, hasLoop: boolean): number {
  const hasExtras = hasLoop || shape.infoChunk !== null;
  const fieldsEnd = hasExtras
    ? infoChunkOffset(shape, hasLoop) + (shape.infoChunk?.length ?? 0)
    : loopBlockOffset(shape);
  return Math.max(fieldsEnd + COPYRIGHT.length, shape.version > 3 ? 32 : 0);
}

/** The first offset for the audio that puts a loop on a sector, given the bytes of audio before the loop. */
export function loopingAudioOffset(shape: HeaderShape, introBytes: number): number {
  return alignUp(smallestAudioOffset(shape, true) + introBytes, SECTOR_BYTES) - introBytes;
}

/** The bytes of a header, up to where its audio starts. */
export function headerBytes(header: AdxHeader): Uint8Array {
  const { audioOffset, loop, infoChunk } = header;
  const bytes = new Uint8Array(audioOffset);
  const view = viewOf(bytes);
  view.setUint16(0, 0x8000);
  view.setUint16(2, audioOffset - 4);
  bytes.set([header.encoding, header.blockBytes, header.bitsPerSample, header.channels], 4);
  view.setUint32(8, header.sampleRate);
  view.setUint32(12, header.sampleCount);
  view.setUint16(16, header.cutoff);
  bytes.set([header.version, header.cipher ?? 0], 18);
  if (header.version === 4) header.history.forEach((sample, at) => view.setInt16(HISTORY_OFFSET + 2 * at, sample));
  if (loop) {
    const offset = loopBlockOffset(header);
    view.setUint16(offset, loop.paddingSamples);
    view.setUint16(offset + 2, 1);
    [1, loop.start, loop.startByte, loop.end, loop.endByte].forEach((value, at) =>
      view.setUint32(offset + 4 + 4 * at, value),
    );
  }
  if (infoChunk) bytes.set(infoChunk, infoChunkOffset(header, loop !== null));
  bytes.set(latin1(COPYRIGHT), audioOffset - COPYRIGHT.length);
  return bytes;
}

/** Where a loop's first frame starts and its last frame ends, counted from the start of the audio. */
export function loopBytes(header: AdxHeader, { start, end }: { start: number; end: number }): [number, number] {
  const [frameSamples, frameBytes] = [adxSamplesPerBlock(header), header.blockBytes * header.channels];
  return [Math.floor(start / frameSamples) * frameBytes, Math.ceil(end / frameSamples) * frameBytes];
}

/**
 * The same frames behind another header. The audio starts where the new header says, or later if its fields need the
 * room or its loop needs a sector.
 */
export function withHeader(source: ByteSource, old: AdxHeader, changes: Partial<AdxHeader>): ByteSource {
  const header = { ...old, ...changes };
  const { loop } = header;
  const [start, end] = loop ? loopBytes(header, loop) : [0, 0];
  const smallest = smallestAudioOffset(header, false);
  const roomy = header.audioOffset < smallest ? alignUp(smallest, 4) : header.audioOffset;
  const audioOffset = loop ? loopingAudioOffset(header, start) : roomy;
  const placed = loop && { ...loop, startByte: audioOffset + start, endByte: audioOffset + end };
  const bytes = headerBytes({ ...header, audioOffset, loop: placed });
  return concatSources([toSource(bytes), sliceSource(source, old.audioOffset)]);
}
