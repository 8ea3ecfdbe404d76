import { adxPredictors } from '@crikit/adpcm';
import { type Effort, lazyKernel } from '@crikit/core';
import { WASM_HEX } from '../generated/adx-encode-kernel.js';
import { BLOCK_BYTES, BLOCK_SAMPLES, type SearchCodec } from './block.js';
import { type ChannelRange, encodeFramesPlainly } from './plain-encoder.js';

interface EncodeKernel {
  configure(encoding: number, isVersion3: number, maxScale: number): void;
  definePredictor(index: number, c1: number, c2: number): void;
  encodeGreedily(
    samples: number,
    to: number,
    frames: number,
    channels: number,
    histories: number,
    first: number,
    end: number,
    searches: number,
  ): void;
  encodeByTrellis(
    samples: number,
    to: number,
    frames: number,
    channels: number,
    histories: number,
    first: number,
    end: number,
  ): void;
}

const getKernel = /* @__PURE__ */ lazyKernel<EncodeKernel>(WASM_HEX);

/**
 * Encodes whole frames. The result does not depend on how a stream is cut into calls, if every call but the last has a
 * multiple of 64 frames.
 *
 * @param histories For each channel the decoder's last two samples, newest first. It is updated for the next call.
 * @param bytes Receives the frames.
 * @param range The channels to encode. The blocks of the others are left undefined.
 */
export function encodeFrames(
  codec: SearchCodec,
  effort: Effort,
  samples: Int16Array,
  histories: Int16Array,
  bytes: Uint8Array,
  range: ChannelRange = [0, codec.channels],
): void {
  const kernel = getKernel();
  if (!kernel) {
    encodeFramesPlainly(codec, effort, samples, histories, bytes, range);
    return;
  }

  const { channels } = codec;
  const frames = samples.length / (BLOCK_SAMPLES * channels);
  const historiesAt = kernel.base;
  const samplesAt = historiesAt + histories.byteLength;
  const bytesAt = samplesAt + samples.byteLength;
  const length = frames * channels * BLOCK_BYTES;
  const memory = kernel.memory(bytesAt + length);
  const kept = new Int16Array(memory, historiesAt, histories.length);
  kept.set(histories);
  new Int16Array(memory, samplesAt).set(samples);
  for (const [index, [c1, c2]] of adxPredictors(codec).entries()) kernel.exports.definePredictor(index, c1, c2);
  kernel.exports.configure(codec.encoding, Number(codec.version === 3), codec.maxScale);
  if (effort === 'best') kernel.exports.encodeByTrellis(samplesAt, bytesAt, frames, channels, historiesAt, ...range);
  else
    kernel.exports.encodeGreedily(
      samplesAt,
      bytesAt,
      frames,
      channels,
      historiesAt,
      ...range,
      Number(effort === 'normal'),
    );
  histories.set(kept);
  bytes.set(new Uint8Array(memory, bytesAt, length));
}
