import { fromBase64 } from './text.js';

/** An instance of a WebAssembly kernel. Calls to it are synchronous, so all streams share one. @internal */
export interface Kernel<Exports> {
  /** Its functions. */
  readonly exports: Exports;
  /** The first address that the kernel does not use itself. It is a multiple of 64. */
  readonly base: number;
  /** Its memory, grown to at least `end` bytes. Growing empties older views of it. */
  memory(end: number): ArrayBuffer;
}

const PAGE_BYTES = 1 << 16;

function bytesOf(code: string): Uint8Array<ArrayBuffer> {
  if (!code.startsWith('00')) return fromBase64(code);
  const digit = (at: number): number => 9 * (code.charCodeAt(at) >> 6) + (code.charCodeAt(at) & 15);
  return new Uint8Array(code.length / 2).map((_zero, at) => 16 * digit(2 * at) + digit(2 * at + 1));
}

function instantiate<Exports>(code: string): Kernel<Exports> | null {
  let exports: WebAssembly.Exports;
  try {
    ({ exports } = new WebAssembly.Instance(new WebAssembly.Module(bytesOf(code))));
  } catch {
    return null;
  }
  const memory = exports.memory as WebAssembly.Memory;
  return {
    exports: exports as Exports,
    base: memory.buffer.byteLength,
    memory(end) {
      const missing = end - memory.buffer.byteLength;
      if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
      return memory.buffer;
    },
  };
}

/**
 * Compiles a kernel that is inlined in hex or base64 on first use. The getter gives null where WebAssembly SIMD is missing or forbidden, and
 * the caller then runs the kernel's plain twin.
 * @internal
 */
export function lazyKernel<Exports>(code: string): () => Kernel<Exports> | null {
  let kernel: Kernel<Exports> | null | undefined;
  return () => (kernel === undefined ? (kernel = instantiate(code)) : kernel);
}
