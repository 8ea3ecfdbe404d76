import { clamp16 } from '../clamp.js';
import { type ImaOptions, resolveLayout } from './layout.js';
import { DIFFERENCE_SHIFT, ROW_MASK, transitions } from './tables.js';

/**
 * Decodes a raw IMA ADPCM stream to interleaved samples. Bytes after the last whole turn of all channels are ignored.
 *
 * @param output Where to put the samples, if not in a new array.
 */
export function decodeIma(bytes: Uint8Array, options: ImaOptions = {}, output?: Int16Array): Int16Array {
  const { states, firstNibble, interleave, rounding } = resolveLayout(options);
  const table = transitions(rounding);
  const channels = states.length;
  const length = bytes.length - (bytes.length % (channels * interleave));
  const samples = output?.subarray(0, 2 * length) ?? new Int16Array(2 * length);
  const firstShift = firstNibble === 'low' ? 0 : 4;

  for (const [channel, state] of states.entries()) {
    let { sample } = state;
    let row = state.stepIndex << 4;
    let to = channel;
    for (let turn = channel * interleave; turn < length; turn += channels * interleave) {
      for (let from = turn; from < turn + interleave; from++, to += 2 * channels) {
        const first = table[row | ((bytes[from] >> firstShift) & 15)];
        samples[to] = sample = clamp16(sample + (first >> DIFFERENCE_SHIFT));
        const second = table[(first & ROW_MASK) | ((bytes[from] >> (4 - firstShift)) & 15)];
        samples[to + channels] = sample = clamp16(sample + (second >> DIFFERENCE_SHIFT));
        row = second & ROW_MASK;
      }
    }
    state.sample = sample;
    state.stepIndex = row >> 4;
  }
  return samples;
}
