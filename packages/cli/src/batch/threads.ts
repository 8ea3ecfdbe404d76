import { join } from 'node:path';
import { CrikitError } from '@crikit/core';
import { stopBeforeCleanup } from '../files/cleanup.js';
import type * as Worker from './worker.js';

type Functions = typeof Worker;

/** Worker threads, which run the functions of worker.ts. */
export interface Threads {
  run<Name extends keyof Functions>(
    name: Name,
    argument: Parameters<Functions[Name]>[0],
  ): Promise<Awaited<ReturnType<Functions[Name]>>>;
  close(): Promise<void>;
}

/** Starts some threads. One that dies fails the call that it had, and is replaced. */
export async function startThreads(count: number, callsAtOnce = 1): Promise<Threads> {
  const { Tinypool } = await import('tinypool');
  let closing: Promise<void> | undefined;
  // The pool notices a thread's errors, but would wait for ever on one that just ends.
  process.on('worker', (thread) => {
    const onExit = (status: number): unknown =>
      closing ?? thread.emit('error', new Error(`it ended with status ${status}`));
    thread.once('exit', onExit).once('error', () => thread.off('exit', onExit));
  });
  const pool = new Tinypool({
    filename: join(import.meta.dirname, 'worker.mjs'),
    minThreads: count,
    maxThreads: count,
    concurrentTasksPerWorker: callsAtOnce,
    // By default each thread would let 48 MB of garbage gather, and the buffers that it points to.
    resourceLimits: { maxYoungGenerationSizeMb: 6 },
  });
  const close = (): Promise<void> => (closing ??= pool.destroy());
  // The same error rejects the call, which is where it is reported.
  pool.on('error', () => undefined);
  stopBeforeCleanup(close);
  return {
    run: (name, argument) =>
      pool.run(argument, { name }).catch((cause: unknown) => {
        // After an interrupt the process is about to end.
        if (closing) return new Promise(() => undefined);
        throw new CrikitError('io', `a worker died: ${(cause as Error).message}`, { cause });
      }) as never,
    close,
  };
}
