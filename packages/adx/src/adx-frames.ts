import { adxSamplesPerBlock } from '@crikit/adpcm';
import { type AdxKey, applyAdxCipher, largestScaleWord } from '@crikit/adx-crypto';
import { type ByteSource, sliceSource } from '@crikit/core';
import { borrowBuffer, returnBuffer } from '@crikit/core/internal';
import type { AdxHeader } from './adx-header.js';

export const END_MARKER = 0x8001;
const WINDOW_BYTES = 18 * 8192;

/** A file's frames: where they are, and how to read a window of them. */
export class AdxFrames {
  readonly frameBytes: number;
  /** How many frames {@link read} gives at a time. */
  readonly windowFrames: number;
  readonly count: number;
  /** The frames as they are stored. */
  readonly bytes: ByteSource;

  /** @param count How many frames to take, if the file has that many. By default, as many as the header claims, or all if it claims none. */
  constructor(
    readonly source: ByteSource,
    readonly header: AdxHeader,
    count = Math.ceil(header.sampleCount / adxSamplesPerBlock(header)) || Infinity,
    /** The samples a channel that the file has. */
    readonly sampleCount = header.sampleCount,
  ) {
    this.frameBytes = header.blockBytes * header.channels;
    this.count = Math.min(count, Math.floor((source.size - header.audioOffset) / this.frameBytes));
    this.windowFrames = Math.max(1, Math.min(this.count, Math.floor(WINDOW_BYTES / this.frameBytes)));
    this.bytes = sliceSource(source, header.audioOffset, this.count * this.frameBytes);
  }

  /** Reads window after window from `firstFrame` on, decrypted if there is a key. The caller may change the bytes. */
  async *read(key: AdxKey | null, firstFrame = 0): AsyncGenerator<{ frame: number; bytes: Uint8Array }> {
    const { cipher, channels, blockBytes } = this.header;
    const buffer = borrowBuffer(this.windowFrames * this.frameBytes);
    const scratch = new Uint8Array(buffer, 0, this.windowFrames * this.frameBytes);
    for (let frame = firstFrame; frame < this.count; frame += this.windowFrames) {
      const stored = await this.bytes.read(frame * this.frameBytes, scratch.length, scratch);
      if (stored.buffer !== buffer) scratch.set(stored);
      const bytes = scratch.subarray(0, stored.length);
      if (cipher && key) applyAdxCipher(bytes, cipher, key, frame * channels, blockBytes);
      yield { frame, bytes };
    }
    returnBuffer(buffer);
  }
}

/** The largest scale word that a block may have, once it is decrypted. */
export function largestWordOf({ cipher, encoding }: AdxHeader): number {
  if (encoding === 4) return 12;
  return cipher ? largestScaleWord(cipher) : 0x7fff;
}

/** What a pass over the scale words found. */
export interface BlockScan {
  /** The whole frames before the end marker or the end of the file. */
  frameCount: number;
  hasEndMarker: boolean;
  /** How many blocks have a word that is too large. */
  badCount: number;
  firstBad: { offset: number; word: number } | null;
}

/** The offset of the next block whose word is over `largest`, or the length of `bytes` if there is none. */
export function nextBadBlock(bytes: Uint8Array, start: number, blockBytes: number, largest: number): number {
  let at = start;
  while (at < bytes.length && ((bytes[at] << 8) | bytes[at + 1]) <= largest) at += blockBytes;
  return at;
}

/** Finds where the audio really ends, and the blocks with a scale word over `largest`, from `firstFrame` on. */
export async function scanBlocks(
  frames: AdxFrames,
  key: AdxKey | null,
  largest: number,
  firstFrame = 0,
): Promise<BlockScan> {
  const { blockBytes, audioOffset } = frames.header;
  const scan: BlockScan = { frameCount: frames.count, hasEndMarker: false, badCount: 0, firstBad: null };
  for await (const { frame, bytes } of frames.read(key, firstFrame)) {
    for (let at = 0; (at = nextBadBlock(bytes, at, blockBytes, largest)) < bytes.length; at += blockBytes) {
      const word = (bytes[at] << 8) | bytes[at + 1];
      if (word === END_MARKER && !key) {
        return { ...scan, frameCount: frame + Math.floor(at / frames.frameBytes), hasEndMarker: true };
      }
      // Where every code is zero the scale has no effect, and some encoders leave it unencrypted.
      if (bytes.subarray(at + 2, at + blockBytes).every((byte) => byte === 0)) continue;
      scan.badCount++;
      scan.firstBad ??= { offset: audioOffset + frame * frames.frameBytes + at, word };
    }
  }
  return scan;
}

/** How many blocks have a code that is not zero. Only those can show that a key is wrong. */
export async function countAudibleBlocks(frames: AdxFrames, firstFrame = 0): Promise<number> {
  const { blockBytes } = frames.header;
  let count = 0;
  for await (const { bytes } of frames.read(null, firstFrame)) {
    for (let start = 0; start < bytes.length; start += blockBytes) {
      let at = start + 2;
      while (at < start + blockBytes && bytes[at] === 0) at++;
      if (at < start + blockBytes) count++;
    }
  }
  return count;
}
