import { A_FUNCTION, badArgument, checkArgument, isObject } from './arguments.js';
import { type ByteSource, checkedSource, toSource, WINDOW_BYTES } from './byte-source.js';
import { concatBytes, copyBytes } from './bytes.js';
import { JoinedSource } from './joined-source.js';
import { checkpoint, type TaskOptions } from './options.js';

/** Where a writer puts its output, from first byte to last. Writers never seek, so a sink may be a pipe. */
export interface ByteSink {
  /** Appends bytes, which are the sink's to keep unless it has `reuseBuffers`. */
  write(bytes: Uint8Array): Promise<void>;
  /** Lets the writer overwrite the bytes once the promise has settled, which saves a copy. */
  readonly reuseBuffers?: boolean;
}

/** Throws an `argument` error unless this is a sink. */
export function checkSink(sink: unknown): void {
  if (!isObject(sink) || typeof sink.write !== 'function') {
    const hint = 'collectBytes, writeToStream and writeFileAtomically each give one.';
    throw badArgument('sink', sink, 'an object with a write function', hint);
  }
}

/** How a writer hands over bytes that it may overwrite afterwards, or that are its input's. */
export function writeTo(sink: ByteSink, bytes: Uint8Array): Promise<void> {
  checkSink(sink);
  return sink.write(sink.reuseBuffers ? bytes : copyBytes(bytes));
}

/** Something that writes a whole file. */
export type Writer = (sink: ByteSink) => Promise<unknown>;

/** Stores a writer's output so that it can be read back, as when a sound is encoded on its way into an archive. */
export type Spool = (writer: Writer) => Promise<ByteSource>;

/** Runs a writer and returns all that it wrote. */
export async function collectBytes(writer: Writer): Promise<Uint8Array<ArrayBuffer>> {
  checkArgument('writer', writer, A_FUNCTION);
  const parts: Uint8Array[] = [];
  await writer({
    reuseBuffers: true,
    write(bytes) {
      parts.push(copyBytes(bytes));
      return Promise.resolve();
    },
  });
  return concatBytes(parts);
}

/** The {@link Spool} that keeps everything in memory. */
export async function spoolInMemory(writer: Writer): Promise<ByteSource> {
  return toSource(await collectBytes(writer));
}

async function copyThrough(source: ByteSource, sink: ByteSink, scratch: Uint8Array): Promise<void> {
  if (source instanceof JoinedSource) for (const part of source.parts) await copyThrough(part, sink, scratch);
  else {
    for (let offset = 0; offset < source.size; offset += scratch.length)
      await writeTo(sink, await source.read(offset, Math.min(scratch.length, source.size - offset), scratch));
  }
}

/** Writes all of a source to a sink. */
export async function copySource(input: ByteSource, sink: ByteSink): Promise<void> {
  const source = checkedSource(input);
  checkSink(sink);
  await copyThrough(source, sink, new Uint8Array(Math.min(source.size, WINDOW_BYTES)));
}

/** Copies a source with progress, and stops if the task is cancelled. */
export function copyWithProgress(source: ByteSource, sink: ByteSink, options: TaskOptions): Promise<void> {
  let copied = 0;
  return copySource(source, {
    reuseBuffers: true,
    async write(bytes) {
      await writeTo(sink, bytes);
      await checkpoint(options, (copied += bytes.length) / source.size);
    },
  });
}

/** Writes `length` bytes of one value. @internal */
export async function writeFill(sink: ByteSink, length: number, value = 0): Promise<void> {
  const block = new Uint8Array(Math.min(length, 1 << 16)).fill(value);
  for (let left = length; left > 0; left -= block.length) await writeTo(sink, block.subarray(0, left));
}
