import type { AdxHeader } from '@crikit/adx';
import { alignUp, latin1, viewOf } from '@crikit/core';
import { COPYRIGHT, infoChunkOffset, loopBlockOffset, SECTOR_BYTES } from './adx-layout.js';
import { BLOCK_BYTES } from './search/block.js';

const HISTORY_OFFSET = 0x18;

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

/** The footer after audio that ends at `offset`: one block long, or in a looping file, on to the end of a sector. */
export function footerBytes(offset: number, loops: boolean): Uint8Array {
  const bytes = new Uint8Array(loops ? alignUp(offset + BLOCK_BYTES, SECTOR_BYTES) - offset : BLOCK_BYTES);
  viewOf(bytes).setUint16(0, 0x8001);
  viewOf(bytes).setUint16(2, bytes.length - 4);
  return bytes;
}
