// Write the key stream as x(n) = x(0) + d * G(n), with d = x(1) - x(0) and G(n) = 1 + mult + ... + mult^(n - 1). Each
// block confines x(n) to an arc of the circle of values, and so for a given mult and d it confines x(0) to an arc too.
// With a wrong pair, the arcs of a few blocks have nothing in common.
import { lazyKernel } from '@crikit/core';
import { WASM_HEX } from '../generated/sieve-kernel.js';

/** A block, relative to the one that stands for n = 0: its G(n), and where its arc starts. */
export interface Probe {
  factor: number;
  target: number;
}

/** The circle of values, and the length of the arc that a block confines its value to. */
export interface Circle {
  size: number;
  arc: number;
}

interface SieveKernel {
  sieve(probes: number, probeCount: number, unit: number, spread: number, found: number): number;
}

const getKernel = /* @__PURE__ */ lazyKernel<SieveKernel>(WASM_HEX);

/** Where a value lies from the start of its arc, from minus half the circle up to plus half. */
export function offsetOnCircle(value: number, size: number): number {
  return ((value + size / 2) & (size - 1)) - size / 2;
}

/** The definition of {@link sieve}. */
export function sievePlainly(probes: readonly Probe[], { size, arc }: Circle): number[] {
  const differences: number[] = [];
  for (let difference = 0; difference < size; difference++) {
    let lowest = 0;
    let highest = 0;
    for (let at = 0; at < probes.length && highest - lowest < arc; at++) {
      const offset = offsetOnCircle(difference * probes[at].factor - probes[at].target, size);
      lowest = Math.min(lowest, offset);
      highest = Math.max(highest, offset);
    }
    if (highest - lowest < arc) differences.push(difference);
  }
  return differences;
}

/** Every d for which some x(0) fits all the probes, of which there is an even number. */
export function sieve(probes: readonly Probe[], circle: Circle): number[] {
  const kernel = getKernel();
  if (!kernel) return sievePlainly(probes, circle);
  // Values are scaled so that the circle is the range of 16 bits, and wraps by itself.
  const unit = 0x10000 / circle.size;
  const foundAt = kernel.base + 32 * probes.length;
  const memory = kernel.memory(foundAt + 2 * circle.size);
  const vectors = new Int16Array(memory, kernel.base);
  probes.forEach(({ factor, target }, at) => {
    vectors.fill(factor, 16 * at, 16 * at + 8).fill(target * unit, 16 * at + 8, 16 * at + 16);
  });
  const count = kernel.exports.sieve(kernel.base, probes.length, unit, (circle.arc - 1) * unit, foundAt);
  return [...new Uint16Array(memory, foundAt, count)];
}
