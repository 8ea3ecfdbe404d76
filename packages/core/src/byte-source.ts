import { equalBytes } from './bytes.js';
import { JoinedSource } from './joined-source.js';

/** Bytes that are read a window at a time: an array, a Blob, a file, or part of another source. */
export interface ByteSource {
  /** The length in bytes. */
  readonly size: number;
  /** If set, only so many bytes at its start can be read without unpacking the rest. @internal */
  readonly cheapBytes?: number;
  /**
   * Reads `length` bytes from `offset` on, or fewer at the end. The result may share memory with the source, so do not
   * change it.
   *
   * @param scratch At least `length` bytes that the source may fill and return a view of, to save an allocation.
   */
  read(offset: number, length: number, scratch?: Uint8Array): Promise<Uint8Array>;
}

/** Anything that can be read as a {@link ByteSource}. */
export type ByteInput = ByteSource | Uint8Array | ArrayBuffer | Blob;

export const WINDOW_BYTES = 1 << 20;

/** Wraps bytes or a Blob as a source. A source is returned as it is. */
export function toSource(input: ByteInput): ByteSource {
  if ('read' in input) return input;
  if ('arrayBuffer' in input) {
    return {
      size: input.size,
      read: async (offset, length) => new Uint8Array(await input.slice(offset, offset + length).arrayBuffer()),
    };
  }
  const bytes =
    'buffer' in input ? new Uint8Array(input.buffer, input.byteOffset, input.length) : new Uint8Array(input);
  return { size: bytes.length, read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)) };
}

/** Part of a source, cut short where the source ends. */
export function sliceSource(source: ByteSource, start: number, length = Infinity): ByteSource {
  const size = Math.max(0, Math.min(length, source.size - start));
  return {
    size,
    read: (offset, wanted, scratch) =>
      source.read(start + Math.min(offset, size), Math.max(0, Math.min(wanted, size - offset)), scratch),
  };
}

/** Several sources read as one. */
export function concatSources(parts: readonly ByteSource[]): ByteSource {
  return new JoinedSource(parts);
}

/** Walks a source in windows of `windowBytes`. Each is valid only until the next is asked for. */
export async function* readWindows(source: ByteSource, windowBytes = WINDOW_BYTES): AsyncGenerator<Uint8Array> {
  const scratch = source.size > windowBytes ? new Uint8Array(windowBytes) : undefined;
  for (let offset = 0; offset < source.size; offset += windowBytes) {
    yield await source.read(offset, Math.min(windowBytes, source.size - offset), scratch);
  }
}

const COMPARED_BYTES = 1 << 18;
/** The last comparison's buffers. Thousands of small entries are compared in a row. */
let spareScratch: Uint8Array[] | undefined;

/** Whether two sources hold the same bytes. @internal */
export async function sameBytes(first: ByteSource, second: ByteSource): Promise<boolean> {
  if (first === second) return true;
  if (first.size !== second.size) return false;
  const scratch = spareScratch ?? [0, 1].map(() => new Uint8Array(COMPARED_BYTES));
  spareScratch = undefined;
  let isSame = true;
  for (let offset = 0; isSame && offset < first.size; offset += COMPARED_BYTES) {
    const length = Math.min(COMPARED_BYTES, first.size - offset);
    isSame = equalBytes(await first.read(offset, length, scratch[0]), await second.read(offset, length, scratch[1]));
  }
  spareScratch = scratch;
  return isSame;
}

/** A source that fetches `windowBytes` at a time, for stepping through many small headers in order. */
export function withReadAhead(source: ByteSource, windowBytes = 1 << 18): ByteSource {
  let window = { start: 0, bytes: new Uint8Array() as Uint8Array };
  return {
    size: source.size,
    async read(offset, length, scratch) {
      if (length >= windowBytes) return source.read(offset, length, scratch);
      let { start, bytes } = window;
      if (offset < start || Math.min(offset + length, source.size) > start + bytes.length) {
        ({ start, bytes } = window = { start: offset, bytes: await source.read(offset, windowBytes) });
      }
      return bytes.subarray(offset - start, offset - start + length);
    },
  };
}
