import type { AdxHeader } from '@crikit/adx';
import { applyAdxCipher } from '@crikit/adx-crypto';
import { headerBytes } from '@crikit/adx/internal';
import { type ByteSink, checkpoint, collectBytes, plural, type PcmInput, regroup } from '@crikit/core';
import {
  A_BOOLEAN,
  A_FUNCTION,
  A_NUMBER,
  AN_OBJECT,
  checkedPcm,
  checkOptions,
  oneOf,
  writeTo,
} from '@crikit/core/internal';
import { footerBytes } from './adx-layout.js';
import { type AdxEncodeOptions, planFile } from './adx-settings.js';
import { chooseCutoff } from './cutoff-choice.js';
import { paddedAudio } from './padded-audio.js';
import { BLOCK_BYTES, BLOCK_SAMPLES, searchCodecOf } from './search/block.js';
import { splitEncoder } from './search/channel-split.js';
import { encodeFrames } from './search/frame-encoder.js';
import { WINDOW_BLOCKS } from './search/trellis.js';

/** Frames at a time: few enough that cancelling is prompt. */
const BATCH_FRAMES = { fast: 32 * WINDOW_BLOCKS, normal: 128 * WINDOW_BLOCKS, best: 16 * WINDOW_BLOCKS };

/** In the exponential encoding the smallest scale is not word 0, but under codes of 0 any scale will do. */
function zeroSilentBlocks(bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += BLOCK_BYTES) {
    if (bytes.subarray(at + 2, at + BLOCK_BYTES).every((byte) => byte === 0)) bytes.fill(0, at, at + 2);
  }
}

/**
 * Encodes audio as ADX, a piece at a time. The same input and options always give the same bytes.
 *
 * @returns The header that was written. Its loop shows how far the audio was moved to align it.
 */
export async function writeAdx(input: PcmInput, sink: ByteSink, options: AdxEncodeOptions = {}): Promise<AdxHeader> {
  checkOptions(options, {
    sfa: A_BOOLEAN,
    cipher: oneOf(8, 9),
    like: AN_OBJECT,
    offload: A_FUNCTION,
    version: A_NUMBER,
    encoding: A_NUMBER,
  });
  const pcm = checkedPcm(input);
  const { effort = 'normal' } = options;
  const plan = planFile(pcm, options);
  let { header } = plan;
  const { channels, cipher, loop } = header;
  // Choosing encodes the sound twice more.
  const choosingShare = options.cutoff === 'auto' ? 2 / 3 : 0;
  if (options.cutoff === 'auto') {
    const onProgress = (fraction: number): void => options.onProgress?.(fraction * choosingShare);
    header = { ...header, cutoff: await chooseCutoff(pcm, header, effort, { signal: options.signal, onProgress }) };
    options.onNote?.(`chose the cut-off ${header.cutoff} Hz`);
  }
  if (loop) {
    const shift =
      loop.paddingSamples > 0
        ? `, shifted by ${plural(loop.paddingSamples, 'sample')} of silence in front to align it`
        : '';
    const [start, end] = [loop.start, loop.end].map((sample) => (sample / header.sampleRate).toFixed(3));
    options.onNote?.(`it loops from ${start} s to ${end} s (samples ${loop.start}:${loop.end})${shift}`);
  }

  const codec = searchCodecOf(header);
  const histories = new Int16Array(2 * channels);
  const batchFrames = Math.min(BATCH_FRAMES[effort], Math.ceil(header.sampleCount / BLOCK_SAMPLES));
  const batch = new Uint8Array(batchFrames * channels * BLOCK_BYTES);
  let blockCount = 0;
  async function emit(bytes: Uint8Array): Promise<void> {
    if (header.encoding === 4) zeroSilentBlocks(bytes);
    if (cipher && plan.key) applyAdxCipher(bytes, cipher, plan.key, blockCount);
    blockCount += bytes.length / BLOCK_BYTES;
    await writeTo(sink, bytes);
    const fraction = (blockCount * BLOCK_SAMPLES) / (header.sampleCount * channels);
    await checkpoint(options, choosingShare + (1 - choosingShare) * fraction);
  }
  const split = options.offload && channels > 1 ? splitEncoder(options.offload, emit) : null;
  let isFirst = true;
  for await (const samples of regroup(paddedAudio(pcm, header), batchFrames * channels * BLOCK_SAMPLES)) {
    if (isFirst) {
      if (header.version === 4) histories.set(histories.map((_zero, at) => samples[at >> 1]));
      header = { ...header, history: [...histories] };
      await writeTo(sink, headerBytes(header));
      isFirst = false;
    }
    const bytes = batch.subarray(0, (samples.length / BLOCK_SAMPLES) * BLOCK_BYTES);
    if (split) await split.encode(codec, effort, samples, histories, bytes);
    else {
      encodeFrames(codec, effort, samples, histories, bytes);
      await emit(bytes);
    }
  }
  await split?.end();
  await writeTo(sink, footerBytes(header.audioOffset + blockCount * BLOCK_BYTES, loop !== null));
  return header;
}

/** The bytes of an ADX of some audio. */
export function encodeAdx(input: PcmInput, options: AdxEncodeOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return collectBytes((sink) => writeAdx(input, sink, options));
}
