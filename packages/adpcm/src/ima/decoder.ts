import { type Kernel, lazyKernel } from '@crikit/core';
import { checkArgument, instanceOf } from '@crikit/core/internal';
import { clamp16 } from '../clamp.js';
import { WASM_HEX } from '../generated/ima-decode-kernel.js';
import { type ImaOptions, resolveLayout } from './layout.js';
import { DIFFERENCE_SHIFT, ROW_MASK, transitions } from './tables.js';

interface ImaKernel {
  decode(
    table: number,
    from: number,
    end: number,
    to: number,
    channels: number,
    interleave: number,
    firstShift: number,
    sample: number,
    row: number,
  ): number;
}

const getKernel = /* @__PURE__ */ lazyKernel<ImaKernel>(WASM_HEX);
/** The table that the kernel's memory starts with. */
let loadedTable: Int32Array | undefined;

/** The definition of IMA decoding. `bytes` holds whole turns of all channels. */
export function decodePlainly(
  bytes: Uint8Array,
  { states, firstNibble, interleave, rounding }: Required<ImaOptions>,
  samples: Int16Array,
): void {
  const table = transitions(rounding);
  const channels = states.length;
  const shifts = firstNibble === 'low' ? [0, 4] : [4, 0];
  for (const [channel, state] of states.entries()) {
    for (let turn = channel * interleave, to = channel; turn < bytes.length; turn += channels * interleave) {
      for (let nibble = 0; nibble < 2 * interleave; nibble++, to += channels) {
        const move = table[(state.stepIndex << 4) | ((bytes[turn + (nibble >> 1)] >> shifts[nibble & 1]) & 15)];
        samples[to] = state.sample = clamp16(state.sample + (move >> DIFFERENCE_SHIFT));
        state.stepIndex = (move & ROW_MASK) >> 4;
      }
    }
  }
}

function decodeInKernel(
  kernel: Kernel<ImaKernel>,
  bytes: Uint8Array,
  { states, firstNibble, interleave, rounding }: Required<ImaOptions>,
  samples: Int16Array,
): void {
  const table = transitions(rounding);
  const samplesAt = kernel.base + table.byteLength;
  const bytesAt = samplesAt + samples.byteLength;
  const memory = kernel.memory(bytesAt + bytes.length);
  if (table !== loadedTable) new Int32Array(memory, kernel.base).set((loadedTable = table));
  new Uint8Array(memory, bytesAt).set(bytes);
  const firstShift = firstNibble === 'low' ? 0 : 4;
  const turnBytes = states.length === 1 ? bytes.length : interleave;
  states.forEach((state, channel) => {
    const [from, to] = [bytesAt + channel * interleave, samplesAt + 2 * channel];
    const after = kernel.exports.decode(
      kernel.base,
      from,
      bytesAt + bytes.length,
      to,
      states.length,
      turnBytes,
      firstShift,
      state.sample,
      state.stepIndex << 4,
    );
    state.sample = after >> DIFFERENCE_SHIFT;
    state.stepIndex = (after & ROW_MASK) >> 4;
  });
  samples.set(new Int16Array(memory, samplesAt, samples.length));
}

/**
 * Decodes a raw IMA ADPCM stream to interleaved samples. Bytes after the last whole turn of all channels are ignored.
 *
 * @param output Where to put the samples, if not in a new array.
 */
export function decodeIma(bytes: Uint8Array, options: ImaOptions = {}, output?: Int16Array): Int16Array {
  checkArgument('bytes', bytes, instanceOf(Uint8Array));
  const layout = resolveLayout(options);
  const turns = bytes.subarray(0, bytes.length - (bytes.length % (layout.states.length * layout.interleave)));
  const samples = output?.subarray(0, 2 * turns.length) ?? new Int16Array(2 * turns.length);
  const kernel = getKernel();
  if (kernel) decodeInKernel(kernel, turns, layout, samples);
  else decodePlainly(turns, layout, samples);
  return samples;
}
