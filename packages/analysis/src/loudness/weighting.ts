import { alignUp, lazyKernel } from '@crikit/core';
import { WASM_HEX } from '../generated/weighting-kernel.js';
import { loadPlainly, REGISTERS, type Weighting } from './plain-weighting.js';

interface WeightingKernel {
  filter(registers: number, first: number, second: number, stride: number, count: number): void;
  peak(from: number, end: number): number;
}

const getKernel = /* @__PURE__ */ lazyKernel<WeightingKernel>(WASM_HEX);

/** Loads the filter with samples. All callers share the kernel, so it must be used up before anything is awaited. */
export function loadWeighting(samples: Int16Array, channels: number): Weighting {
  const kernel = getKernel();
  if (!kernel) return loadPlainly(samples, channels);
  const { base, exports } = kernel;
  const samplesAt = base + alignUp(REGISTERS * 8, 64);
  const memory = kernel.memory(samplesAt + samples.byteLength);
  new Int16Array(memory, samplesAt).set(samples);
  return {
    registers: new Float64Array(memory, base, REGISTERS),
    peak: exports.peak(samplesAt, samplesAt + samples.byteLength),
    run: (first, second, count) =>
      exports.filter(base, samplesAt + 2 * first, samplesAt + 2 * second, 2 * channels, count),
  };
}
