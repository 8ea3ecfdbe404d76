// The forms that samples take outside crikit, whose own is 16 bits with the channels interleaved.
import { badArgument, instanceOf, isObject } from './arguments.js';
import { CrikitError } from './errors.js';

/** Samples with the channels interleaved, or an array for each channel. Floats run from -1 to 1. */
export type Samples = Int16Array | Float32Array | readonly Int16Array[] | readonly Float32Array[];

/** What crikit uses of Web Audio's `AudioBuffer`. */
export interface AudioBufferLike {
  /** The number of channels. */
  readonly numberOfChannels: number;
  /** Samples a second. */
  readonly sampleRate: number;
  /** One channel's samples. */
  getChannelData(channel: number): Float32Array;
}

export const FULL_SCALE = 32768;
/** Decoders overshoot 1 a little. Floats beyond this were scaled for integers, and would all be clipped. */
const LARGEST_FLOAT = 16;

export const isInt16 = (value: unknown): value is Int16Array => !instanceOf(Int16Array)(value);
const isFloat32 = (value: unknown): value is Float32Array => !instanceOf(Float32Array)(value);

function checkFloats(floats: Float32Array): void {
  for (let at = 0; at < floats.length; at++)
    if (!(Math.abs(floats[at]) <= LARGEST_FLOAT))
      throw badArgument(`sample ${at}`, floats[at], 'from -1 to 1', 'For 16-bit values, use an Int16Array.');
}

/** Samples as one array or one for each channel, checked. */
export function toArrays(samples: unknown): (Int16Array | Float32Array)[] {
  const isPlanar = Array.isArray(samples) && isObject(samples[0]);
  const arrays: unknown[] = isPlanar ? samples : [samples];
  return arrays.map((array, channel) => {
    if (isFloat32(array)) checkFloats(array);
    else if (!isInt16(array))
      throw badArgument(isPlanar ? `samples[${channel}]` : 'samples', array, 'an Int16Array or a Float32Array');
    const { length } = arrays[0] as Int16Array;
    if (array.length === length) return array;
    throw new CrikitError('argument', `samples[${channel}] has ${array.length} samples, and samples[0] has ${length}`);
  });
}

/** The values from `start` up to `end` of each array, in turns, as 16 bits. */
export function interleave(arrays: readonly (Int16Array | Float32Array)[], start: number, end: number): Int16Array {
  const { length: count } = arrays;
  if (count === 1 && isInt16(arrays[0])) return arrays[0].subarray(start, end);
  const samples = new Int16Array((end - start) * count);
  arrays.forEach((array, channel) => {
    const scale = isInt16(array) ? 1 : FULL_SCALE;
    for (let from = start, to = channel; from < end; from++, to += count)
      samples[to] = Math.max(-FULL_SCALE, Math.min(FULL_SCALE - 1, Math.round(array[from] * scale)));
  });
  return samples;
}
