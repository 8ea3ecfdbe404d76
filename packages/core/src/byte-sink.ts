import { type ByteSource, toSource, WINDOW_BYTES } from './byte-source.js';
import { concatBytes, copyBytes } from './bytes.js';
import { JoinedSource } from './joined-source.js';
import { checkpoint, type TaskOptions } from './options.js';

/** Where a writer puts its output, from first byte to last. Writers never seek, so a sink may be a pipe. */
export interface ByteSink {
  /** Appends bytes. Once the promise settles the writer may reuse them, so a sink that keeps them copies them. */
  write(bytes: Uint8Array): Promise<void>;
}

/** Something that writes a whole file. */
export type Writer = (sink: ByteSink) => Promise<unknown>;

/** Stores a writer's output so that it can be read back, as when a sound is encoded on its way into an archive. */
export type Spool = (writer: Writer) => Promise<ByteSource>;

/** Runs a writer and returns all that it wrote. */
export async function collectBytes(writer: Writer): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  await writer({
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
      await sink.write(await source.read(offset, Math.min(scratch.length, source.size - offset), scratch));
  }
}

/** Writes all of a source to a sink. */
export function copySource(source: ByteSource, sink: ByteSink): Promise<void> {
  return copyThrough(source, sink, new Uint8Array(Math.min(source.size, WINDOW_BYTES)));
}

/** Copies a source with progress, and stops if the task is cancelled. */
export function copyWithProgress(source: ByteSource, sink: ByteSink, options: TaskOptions): Promise<void> {
  let copied = 0;
  return copySource(source, {
    async write(bytes) {
      await sink.write(bytes);
      await checkpoint(options, (copied += bytes.length) / source.size);
    },
  });
}

/** Writes `length` bytes of one value. @internal */
export async function writeFill(sink: ByteSink, length: number, value = 0): Promise<void> {
  const block = new Uint8Array(Math.min(length, 1 << 16)).fill(value);
  for (let left = length; left > 0; left -= block.length) await sink.write(block.subarray(0, left));
}
