import { badArgument, checkArgument, instanceOf, wholeNumber } from './arguments.js';
import { equalBytes } from './bytes.js';
import { CrikitError } from './errors.js';
import { JoinedSource } from './joined-source.js';

/** Bytes that are read a window at a time: an array, a Blob, a file, or part of another source. */
export interface ByteSource {
  /** The length in bytes. */
  readonly size: number;
  /** If set, only so many bytes at its start can be read without unpacking the rest. @internal */
  readonly cheapBytes?: number;
  /** Set if its reads need no checking. @internal */
  readonly isExact?: boolean;
  /**
   * Reads `length` bytes from `offset` on, or fewer at the end. If one of your own gives fewer anywhere else, it is asked
   * for the rest. The result may share memory with the source, so do not change it.
   *
   * @param scratch At least `length` bytes that the source may fill and return a view of, to save an allocation.
   */
  read(offset: number, length: number, scratch?: Uint8Array): Promise<Uint8Array>;
}

/** Anything that can be read as a {@link ByteSource}. */
export type ByteInput = ByteSource | Uint8Array | ArrayBuffer | Blob;

export const WINDOW_BYTES = 1 << 20;

const FILE_HINTS: Partial<Record<string, string>> = {
  String: 'For a path, use fileSource. For a URL, use urlSource.',
  URL: 'Use urlSource.',
  Response: 'Give await response.blob(), or use urlSource.',
  ReadableStream: 'Give await new Response(stream).blob().',
};

/** Wraps bytes or a Blob as a source. A source is returned as it is. */
export function toSource(input: ByteInput): ByteSource {
  const { size, read, slice, byteLength } = Object(input) as Record<string, unknown>;
  if (typeof byteLength === 'number') {
    const bytes = ArrayBuffer.isView(input)
      ? new Uint8Array(input.buffer, input.byteOffset, byteLength)
      : new Uint8Array(input as ArrayBuffer);
    return {
      size: byteLength,
      isExact: true,
      read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)),
    };
  }
  if (!wholeNumber()(size) && typeof read === 'function') return input as ByteSource;
  if (typeof size !== 'number' || typeof slice !== 'function') {
    const hint = FILE_HINTS[Object.prototype.toString.call(input).slice(8, -1)];
    throw badArgument('the input', input, 'bytes, a Blob or a source with size and read', hint);
  }
  return {
    size,
    isExact: true,
    read: async (offset, length) => new Uint8Array(await (input as Blob).slice(offset, offset + length).arrayBuffer()),
  };
}

/** So that a source is the same one each time that it is checked. */
const checkedSources = new WeakMap<ByteSource, ByteSource>();

async function readFully(
  source: ByteSource,
  offset: number,
  wanted: number,
  scratch?: Uint8Array,
): Promise<Uint8Array> {
  const length = Math.max(0, Math.min(wanted, source.size - offset));
  let whole: Uint8Array | undefined;
  for (let filled = 0; filled < length;) {
    const bytes = await source.read(offset + filled, length - filled, whole ? undefined : scratch);
    checkArgument('what read gave', bytes, instanceOf(Uint8Array));
    if (bytes.length === length && !whole) return bytes;
    if (bytes.length === 0 || bytes.length > length - filled) {
      const reason = `the source gave ${bytes.length} bytes when asked for ${length - filled} of its ${source.size}`;
      throw new CrikitError('io', reason, { offset: offset + filled });
    }
    (whole ??= new Uint8Array(length)).set(bytes, filled);
    filled += bytes.length;
  }
  return whole ?? new Uint8Array();
}

/** {@link toSource} for what a caller gave. Each read gives just what is asked for, or fails. */
export function checkedSource(input: ByteInput): ByteSource {
  const source = toSource(input);
  if (source.isExact) return source;
  const known = checkedSources.get(source);
  if (known?.size === source.size) return known;
  const { size, cheapBytes } = source;
  const checked: ByteSource = { size, cheapBytes, isExact: true, read: (...range) => readFully(source, ...range) };
  checkedSources.set(source, checked);
  return checked;
}

/** Part of a source, cut short where the source ends. */
export function sliceSource(input: ByteSource, start: number, length = Infinity): ByteSource {
  const source = checkedSource(input);
  const size = Math.max(0, Math.min(length, source.size - start));
  return {
    size,
    isExact: true,
    read: (offset, wanted, scratch) =>
      source.read(start + Math.min(offset, size), Math.max(0, Math.min(wanted, size - offset)), scratch),
  };
}

/** Several sources read as one. */
export function concatSources(parts: readonly ByteSource[]): ByteSource {
  checkArgument('parts', parts, instanceOf(Array));
  return new JoinedSource(parts.map(checkedSource));
}

/** Walks a source in windows of `windowBytes`. Each is valid only until the next is asked for. */
export async function* readWindows(input: ByteSource, windowBytes = WINDOW_BYTES): AsyncGenerator<Uint8Array> {
  const source = checkedSource(input);
  checkArgument('windowBytes', windowBytes, wholeNumber(1));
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
export function withReadAhead(input: ByteSource, windowBytes = 1 << 18): ByteSource {
  const source = checkedSource(input);
  let window = { start: 0, bytes: new Uint8Array() as Uint8Array };
  return {
    size: source.size,
    isExact: true,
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
