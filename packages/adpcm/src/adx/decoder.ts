import { lazyKernel } from '@crikit/core';
import { checkArgument, instanceOf } from '@crikit/core/internal';
import { WASM_HEX } from '../generated/adx-decode-kernel.js';
import { type AdxCodec, adxPredictors } from './codec.js';
import { decodeFramesPlainly } from './plain-decoder.js';

interface DecodeKernel {
  decode(
    from: number,
    to: number,
    frames: number,
    channels: number,
    history: number,
    c1: number,
    c2: number,
    split: number,
  ): void;
}

const getKernel = /* @__PURE__ */ lazyKernel<DecodeKernel>(WASM_HEX);

/**
 * Decodes whole frames of unencrypted ADX, exactly as players do.
 *
 * @param frames Frames, each a block for every channel, without the end marker.
 * @param history For each channel its last two samples, newest first. It is updated for the next call.
 * @param samples Receives the interleaved samples.
 */
export function decodeAdxFrames(codec: AdxCodec, frames: Uint8Array, history: Int16Array, samples: Int16Array): void {
  checkArgument('frames', frames, instanceOf(Uint8Array));
  checkArgument('history', history, instanceOf(Int16Array));
  checkArgument('samples', samples, instanceOf(Int16Array));
  const { channels } = codec;
  const isUsual = codec.encoding === 3 && codec.blockBytes === 18 && codec.bitsPerSample === 4 && channels <= 2;
  const kernel = isUsual && frames.length > 0 ? getKernel() : null;
  if (!kernel) {
    decodeFramesPlainly(codec, frames, history, samples);
    return;
  }

  const frameCount = frames.length / (18 * channels);
  const length = frameCount * 32 * channels;
  const historyAt = kernel.base;
  const samplesAt = historyAt + 64;
  const framesAt = samplesAt + 2 * length;
  const memory = kernel.memory(framesAt + frames.length);
  new Int16Array(memory, historyAt).set(history);
  new Uint8Array(memory, framesAt).set(frames);
  const [[c1, c2]] = adxPredictors(codec);
  kernel.exports.decode(framesAt, samplesAt, frameCount, channels, historyAt, c1, c2, Number(codec.version === 3));
  samples.set(new Int16Array(memory, samplesAt, length));
  for (let channel = 0; channel < channels; channel++) {
    history[2 * channel] = samples[length - channels + channel];
    history[2 * channel + 1] = samples[length - 2 * channels + channel];
  }
}
