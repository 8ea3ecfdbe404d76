import { adxSamplesPerBlock, decodeAdxFrames } from '@crikit/adpcm';
import { CrikitError, type Pcm } from '@crikit/core';
import { largestWordOf, nextBadBlock } from './adx-frames.js';
import { type AdxHeader, parseHeader } from './adx-header.js';

function headerIfSound(bytes: Uint8Array): AdxHeader | null {
  try {
    return parseHeader(bytes);
  } catch (error) {
    if (error instanceof CrikitError) return null;
    throw error;
  }
}

/**
 * Decodes a file in one step into `room`, since opening a short sound for chunks costs more than decoding it. Null if it
 * does not fit, needs a key, or has anything that `openAdx` would have to tell of.
 */
export function decodeShortAdx(bytes: Uint8Array, room: ArrayBuffer): Pcm | null {
  const header = headerIfSound(bytes);
  if (!header || header.cipher || header.sampleCount === 0) return null;
  const { channels, sampleRate, sampleCount, loop, audioOffset, blockBytes } = header;
  const frameCount = Math.ceil(sampleCount / adxSamplesPerBlock(header));
  const [end, length] = [
    audioOffset + frameCount * channels * blockBytes,
    frameCount * channels * adxSamplesPerBlock(header),
  ];
  if (end > bytes.length || 2 * length > room.byteLength) return null;
  const frames = bytes.subarray(audioOffset, end);
  if (nextBadBlock(frames, 0, blockBytes, largestWordOf(header)) < frames.length) return null;
  // Another header may follow.
  for (let at = bytes.indexOf(0x80, end); at >= 0; at = bytes.indexOf(0x80, at + 1))
    if (bytes[at + 1] === 0) return null;
  const samples = new Int16Array(room, 0, length);
  decodeAdxFrames(header, frames, new Int16Array(header.history), samples);
  return { channels, sampleRate, sampleCount, loop, samples: samples.subarray(0, sampleCount * channels) };
}
