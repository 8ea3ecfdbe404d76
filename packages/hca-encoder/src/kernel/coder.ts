import { lazyKernel } from '@crikit/core';
import { WASM_HEX } from '../generated/hca-encode-kernel.js';
import { PlainCoder } from './plain-coder.js';
import { type Coder, Workspace } from './workspace.js';

interface EncodeKernel {
  measure(base: number, channel: number): number;
  quantize(base: number, channels: number, level: number, boundary: number, thrift: number): number;
  price(base: number, channel: number, level: number, thrift: number): void;
  choose(base: number, channel: number, width: number, thrift: number): void;
  pack(base: number, channels: number, position: number): void;
}

function createCoder(): Coder {
  const kernel = lazyKernel<EncodeKernel>(WASM_HEX)();
  if (!kernel) return new PlainCoder();
  const { base, exports } = kernel;
  return {
    workspace: new Workspace(kernel.memory(base + Workspace.BYTES), base),
    measure: (channel) => exports.measure(base, channel) !== 0,
    quantize: (channels, level, boundary, thrift) => exports.quantize(base, channels, level, boundary, thrift),
    price: (channel, level, thrift) => exports.price(base, channel, level, thrift),
    choose: (channel, width, thrift) => exports.choose(base, channel, width, thrift),
    pack: (channels, position) => exports.pack(base, channels, position),
  };
}

let shared: Coder | undefined;

/** The one coder. Frames are coded synchronously, so all streams share it. */
export function sharedCoder(): Coder {
  return (shared ??= createCoder());
}
