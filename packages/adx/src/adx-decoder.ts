import { adxSamplesPerBlock, decodeAdxFrames } from '@crikit/adpcm';
import type { AdxKey } from '@crikit/adx-crypto';
import {
  type Audio,
  type ByteInput,
  createPcmSource,
  type Loop,
  type LoopOptions,
  type Pcm,
  type RangeDecoder,
  readPcm,
  toSource,
  unrollLoop,
} from '@crikit/core';
import { type AdxOptions, checkKey, locateFrames } from './adx-checks.js';
import { type AdxFrames, largestWordOf, nextBadBlock } from './adx-frames.js';
import { type AdxHeader, FORMAT } from './adx-header.js';

/** An opened ADX. */
export interface AdxAudio extends Audio {
  /** The header, as it is stored. */
  readonly header: AdxHeader;
}

function silenceBadBlocks(bytes: Uint8Array, blockBytes: number, largest: number): void {
  for (let at = 0; (at = nextBadBlock(bytes, at, blockBytes, largest)) < bytes.length; at += blockBytes) {
    bytes.fill(0, at, at + blockBytes);
  }
}

function createDecoder(frames: AdxFrames, options: AdxOptions): RangeDecoder {
  const { header } = frames;
  const { channels } = header;
  const windowSamples = frames.windowFrames * adxSamplesPerBlock(header);
  // Every sample depends on all before it, so a seek resumes from the nearest window whose history is known.
  const histories = [Int16Array.from(header.history)];
  let key: Promise<AdxKey | null> | undefined;

  return async function* (start, end) {
    key ??= checkKey(frames, options);
    let window = Math.min(Math.floor(start / windowSamples), histories.length - 1);
    const history = histories[window].slice();
    const samples = new Int16Array(windowSamples * channels);
    for await (const { bytes } of frames.read(await key, window * frames.windowFrames)) {
      silenceBadBlocks(bytes, header.blockBytes, largestWordOf(header));
      decodeAdxFrames(header, bytes, history, samples);
      const first = window++ * windowSamples;
      histories[window] = history.slice();
      const held = (bytes.length / frames.frameBytes) * adxSamplesPerBlock(header);
      yield samples.subarray(Math.max(0, start - first) * channels, Math.min(held, end - first) * channels);
      if (first + held >= end) return;
    }
    yield new Int16Array((end - Math.max(start, frames.count * adxSamplesPerBlock(header))) * channels);
  };
}

function loopWithin({ loop }: AdxHeader, sampleCount: number): Loop | null {
  return loop && loop.start < sampleCount ? { start: loop.start, end: Math.min(loop.end, sampleCount) } : null;
}

/**
 * Opens an ADX or SFA for decoding in chunks. The facts need no key; a missing or wrong one fails the first read,
 * before it yields anything.
 */
export async function openAdx(input: ByteInput, options: AdxOptions = {}): Promise<AdxAudio> {
  const frames = await locateFrames(toSource(input), options);
  const { header } = frames;
  const { version, encoding, cutoff, blockBytes, bitsPerSample, audioOffset } = header;
  const { sampleCount } = frames;
  const info = { ...header, sampleCount, loop: loopWithin(header, sampleCount) };
  return {
    ...createPcmSource(info, createDecoder(frames, options)),
    kind: 'audio',
    format: FORMAT,
    cipher: header.cipher,
    details: { version, encoding, cutoff, blockBytes, bitsPerSample, audioOffset, sfa: audioOffset === 0x120 },
    header,
  };
}

/** Decodes a whole ADX or SFA into memory. */
export async function decodeAdx(input: ByteInput, options: AdxOptions & LoopOptions = {}): Promise<Pcm> {
  return readPcm(unrollLoop(await openAdx(input, options), options));
}
