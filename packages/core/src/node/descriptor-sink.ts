import { write, writeSync } from 'node:fs';
import type { Writer } from '../byte-sink.js';
import { toIoError } from './io-errors.js';

/** Linux caches a larger write in larger pages, and finding those can take several times as long as the copying. */
const BUFFER_BYTES = 1 << 19;
const spareBuffers: Uint8Array[] = [];

function writeAll(descriptor: number, bytes: Uint8Array): Promise<Error | null> {
  return new Promise((resolve) => {
    write(descriptor, bytes, (error, count) => {
      // A pipe that another process made non-blocking is full for now.
      if (error?.code === 'EAGAIN') setTimeout(() => resolve(writeAll(descriptor, bytes)), 1);
      else resolve(error ?? (count < bytes.length ? writeAll(descriptor, bytes.subarray(count)) : null));
    });
  });
}

/**
 * Runs a writer into an open file or pipe. One buffer fills while the other is being written on another thread.
 *
 * @param name What errors call the file.
 */
export async function writeToDescriptor(descriptor: number, name: string, writer: Writer): Promise<void> {
  const buffers = [0, 1].map(() => spareBuffers.pop() ?? new Uint8Array(BUFFER_BYTES));
  let filled = 0;
  let pending: Promise<Error | null> = Promise.resolve(null);

  async function settle(): Promise<void> {
    const error = await pending;
    if (error) throw toIoError('write', name, error);
  }

  async function flush(): Promise<void> {
    await settle();
    pending = writeAll(descriptor, buffers[0].subarray(0, filled));
    buffers.reverse();
    filled = 0;
  }

  function finishAtOnce(): boolean {
    try {
      const count = writeSync(descriptor, buffers[0], 0, filled);
      buffers[0].copyWithin(0, count, filled);
      filled -= count;
    } catch {
      // The same write is tried again on the usual path, which retries or reports it.
    }
    return filled === 0;
  }

  try {
    await writer({
      reuseBuffers: true,
      async write(bytes) {
        for (let at = 0; at < bytes.length;) {
          const part = bytes.subarray(at, at + BUFFER_BYTES - filled);
          buffers[0].set(part, filled);
          at += part.length;
          filled += part.length;
          if (filled === BUFFER_BYTES) await flush();
        }
      },
    });
    await settle();
    if (finishAtOnce()) return;
    await flush();
    await settle();
  } finally {
    await pending;
    spareBuffers.push(...buffers);
  }
}
