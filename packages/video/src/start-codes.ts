import { lazyKernel } from '@crikit/core';
import { WASM_HEX } from './generated/start-code-kernel.js';

const getKernel = /* @__PURE__ */ lazyKernel<{ find(at: number, end: number): number }>(WASM_HEX);
const SMALLEST_WORTHWHILE_BYTES = 64;
/** The kernel looks this far past the end. */
const OVERREAD_BYTES = 32;
let memory = new Uint8Array();

/** The definition of {@link findStartCodes}. */
export function findStartCodesPlainly(bytes: Uint8Array, end: number): number[] {
  const found: number[] = [];
  for (let at = 0; at < end; at++) if (bytes[at] === 0 && bytes[at + 1] === 0 && bytes[at + 2] === 1) found.push(at);
  return found;
}

/** The index of every 00 00 01 that starts before `end`, which is at least 2 short of the length. */
export function findStartCodes(bytes: Uint8Array, end: number): number[] {
  const kernel = end >= SMALLEST_WORTHWHILE_BYTES ? getKernel() : null;
  if (!kernel) return findStartCodesPlainly(bytes, end);
  const { base } = kernel;
  if (memory.length < base + bytes.length + OVERREAD_BYTES)
    memory = new Uint8Array(kernel.memory(base + bytes.length + OVERREAD_BYTES));
  memory.set(bytes, base);
  const found: number[] = [];
  for (let at = base; (at = kernel.exports.find(at, base + end)) < base + end; at += 3) found.push(at - base);
  return found;
}
