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
  unrollLoop,
} from '@crikit/core';
import { A_BOOLEAN, borrowBuffer, checkedSource, checkOptions, returnBuffer } from '@crikit/core/internal';
import { type AdxOptions, checkKey, isReadThrough, keyOfStart, locateFrames } from './adx-checks.js';
import { type AdxFrames, largestWordOf, nextBadBlock } from './adx-frames.js';
import { type AdxHeader, FORMAT } from './adx-header.js';

/** An opened ADX. */
export interface AdxAudio extends Audio {
  /** The header, as it is stored. */
  readonly header: AdxHeader;
}

/** Returns whether any had sound, or may be an end marker. */
function silenceBadBlocks(bytes: Uint8Array, blockBytes: number, largest: number): boolean {
  let isDamaged = false;
  for (let at = 0; (at = nextBadBlock(bytes, at, blockBytes, largest)) < bytes.length; at += blockBytes) {
    isDamaged ||= bytes[at] === 0x80 || bytes.subarray(at + 2, at + blockBytes).some((byte) => byte !== 0);
    bytes.fill(0, at, at + blockBytes);
  }
  return isDamaged;
}

function createDecoder(frames: AdxFrames, options: AdxOptions, isChecked: boolean): RangeDecoder {
  const { header, source } = frames;
  const { channels } = header;
  const windowSamples = frames.windowFrames * adxSamplesPerBlock(header);
  // Every sample depends on all before it, so a seek resumes from the nearest window whose history is known.
  const histories = [Int16Array.from(header.history)];
  const largest = largestWordOf(header);
  let key: Promise<AdxKey | null> | undefined;
  let intactFrames: Promise<number> | undefined;

  const findKey = async (): Promise<AdxKey | null> =>
    (isChecked ? null : await keyOfStart(frames, options)) ?? checkKey(frames, options);

  /** The first bad block is cause to read the rest, which tells damage from an early end or a wrong key. */
  async function weighDamage(): Promise<number> {
    const all = await locateFrames(source, options);
    await checkKey(all, options);
    return all.count;
  }

  return async function* (start, end) {
    key ??= findKey();
    let window = Math.min(Math.floor(start / windowSamples), histories.length - 1);
    const history = histories[window].slice();
    const buffer = borrowBuffer(2 * windowSamples * channels);
    const samples = new Int16Array(buffer, 0, windowSamples * channels);
    for await (const { frame, bytes } of frames.read(await key, window * frames.windowFrames)) {
      if (silenceBadBlocks(bytes, header.blockBytes, largest) && !isChecked) intactFrames ??= weighDamage();
      decodeAdxFrames(header, bytes, history, samples);
      if (intactFrames)
        samples.fill(0, Math.max(0, (await intactFrames) - frame) * adxSamplesPerBlock(header) * channels);
      const first = window++ * windowSamples;
      histories[window] = history.slice();
      const held = (bytes.length / frames.frameBytes) * adxSamplesPerBlock(header);
      yield samples.subarray(Math.max(0, start - first) * channels, Math.min(held, end - first) * channels);
      if (first + held >= end && frame + frames.windowFrames < frames.count) break;
    }
    returnBuffer(buffer);
    const silence = end - Math.max(start, frames.count * adxSamplesPerBlock(header));
    if (silence > 0) yield new Int16Array(silence * channels);
  };
}

function loopWithin({ loop }: AdxHeader, sampleCount: number): Loop | null {
  return loop && loop.start < sampleCount ? { start: loop.start, end: Math.min(loop.end, sampleCount) } : null;
}

/**
 * Opens an ADX or SFA for decoding in chunks. It reads the header and the last frames, and more only if those look
 * wrong. The facts need no key; a missing or wrong one fails the first read, before it yields anything.
 */
export async function openAdx(input: ByteInput, options: AdxOptions = {}): Promise<AdxAudio> {
  checkOptions(options, { readThrough: A_BOOLEAN });
  const frames = await locateFrames(checkedSource(input), options, options.readThrough ?? false);
  const { header } = frames;
  const { version, encoding, cutoff, blockBytes, bitsPerSample, audioOffset } = header;
  const { sampleCount } = frames;
  const info = { ...header, sampleCount, loop: loopWithin(header, sampleCount) };
  return {
    ...createPcmSource(info, createDecoder(frames, options, isReadThrough(frames.source))),
    kind: 'audio',
    format: FORMAT,
    cipher: header.cipher,
    details: { version, encoding, cutoff, blockBytes, bitsPerSample, audioOffset, sfa: audioOffset === 0x120 },
    header,
  };
}

/** Decodes a whole ADX or SFA into memory. */
export async function decodeAdx(input: ByteInput, options: AdxOptions & LoopOptions = {}): Promise<Pcm> {
  checkOptions(options);
  return readPcm(unrollLoop(await openAdx(input, { ...options, readThrough: true }), options));
}
