import { clamp16 } from '../clamp.js';
import { type AdxCodec, adxSamplesPerBlock, predictAdxSample, adxPredictors, scaleOf } from './codec.js';

/** The signed code number `index` of the block whose codes start at `offset`. */
function codeAt(bytes: Uint8Array, offset: number, index: number, bits: number): number {
  const bit = index * bits;
  const at = offset + (bit >> 3);
  const skipped = bit & 7;
  let window = bytes[at] << 24;
  if (skipped + bits > 8) window |= bytes[at + 1] << 16;
  if (skipped + bits > 16) window |= bytes[at + 2] << 8;
  return (window << skipped) >> (32 - bits);
}

/** The definition of ADX decoding, for every layout. The arguments are those of `decodeAdxFrames`. */
export function decodeFramesPlainly(
  codec: AdxCodec,
  frames: Uint8Array,
  history: Int16Array,
  samples: Int16Array,
): void {
  const { encoding, channels, blockBytes, bitsPerSample } = codec;
  const predictors = adxPredictors(codec);
  const length = adxSamplesPerBlock(codec);
  const split = codec.version === 3;

  for (let block = 0; block * blockBytes < frames.length; block++) {
    const offset = block * blockBytes;
    const channel = block % channels;
    const word = (frames[offset] << 8) | frames[offset + 1];
    const scale = scaleOf(encoding, word);
    const [c1, c2] = predictors[encoding === 2 ? (word >> 13) & 3 : 0];
    let newer = history[2 * channel];
    let older = history[2 * channel + 1];
    for (let index = 0, at = (block - channel) * length + channel; index < length; index++, at += channels) {
      const residual = codeAt(frames, offset + 2, index, bitsPerSample) * scale;
      const sample = clamp16(residual + predictAdxSample(c1, c2, newer, older, split));
      older = newer;
      newer = samples[at] = sample;
    }
    history[2 * channel] = newer;
    history[2 * channel + 1] = older;
  }
}
