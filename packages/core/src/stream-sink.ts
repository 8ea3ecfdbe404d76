import { A_BOOLEAN, A_FUNCTION, badArgument, checkArgument, checkOptions, isObject } from './arguments.js';
import type { ByteSink, Writer } from './byte-sink.js';

/** What crikit uses of one of Node's writable streams. */
export interface NodeWritable {
  /** Takes bytes, and calls back once they are written. */
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
  /** Ends it. */
  end(done: (error?: Error | null) => void): unknown;
  /** Gives it up. */
  destroy(error?: Error): unknown;
  /** Listens for its failure. */
  on(event: 'error' | 'close', listener: (error?: Error) => void): unknown;
  /** Stops listening. */
  off(event: 'error' | 'close', listener: (error?: Error) => void): unknown;
}

interface Outlet extends ByteSink {
  close(): Promise<void>;
  abort(reason: unknown): Promise<void>;
  release(): void;
}

function webOutlet(stream: WritableStream<Uint8Array<ArrayBuffer>>): Outlet {
  const writer = stream.getWriter();
  return {
    write: (bytes) => writer.write(bytes as Uint8Array<ArrayBuffer>),
    close: () => writer.close(),
    abort: (reason) => writer.abort(reason),
    release: () => writer.releaseLock(),
  };
}

function nodeOutlet(stream: NodeWritable): Outlet {
  // A stream that fails or is closed need not call back.
  let reject: (error: Error) => void = () => undefined;
  let failure: Error | undefined;
  const onEnd = (error?: Error): void =>
    reject((failure ??= error instanceof Error ? error : new Error('the stream was closed before all was written')));
  const step = (start: (done: (error?: Error | null) => void) => unknown): Promise<void> =>
    new Promise((resolve, fail) => {
      reject = fail;
      if (failure) fail(failure);
      else start((error) => (error ? onEnd(error) : resolve()));
    });
  stream.on('error', onEnd);
  stream.on('close', onEnd);
  return {
    write: (bytes) => step((done) => stream.write(bytes, done)),
    close: () => step((done) => stream.end(done)),
    abort: (reason) => Promise.resolve(void stream.destroy((failure ??= reason as Error))),
    release() {
      stream.off('close', onEnd);
      // The error is emitted later, and would end the process if nothing listened.
      if (!failure) stream.off('error', onEnd);
    },
  };
}

/**
 * Runs a writer into a web stream or one of Node's, as fast as that takes it. The stream is then closed, or aborted if
 * the writer fails, so that half a file is not taken for a whole one. With `keepOpen` it is neither.
 */
export async function writeToStream(
  stream: WritableStream<Uint8Array<ArrayBuffer>> | NodeWritable,
  writer: Writer,
  options: { keepOpen?: boolean } = {},
): Promise<void> {
  if (!isObject(stream) || !('getWriter' in stream || 'destroy' in stream))
    throw badArgument('stream', stream, "a WritableStream or one of Node's");
  checkArgument('writer', writer, A_FUNCTION);
  checkOptions(options, { keepOpen: A_BOOLEAN });
  const outlet =
    'getWriter' in stream ? webOutlet(stream as WritableStream<Uint8Array<ArrayBuffer>>) : nodeOutlet(stream);
  try {
    await writer(outlet);
    if (!options.keepOpen) await outlet.close();
  } catch (error) {
    if (!options.keepOpen) await outlet.abort(error);
    throw error;
  } finally {
    outlet.release();
  }
}
