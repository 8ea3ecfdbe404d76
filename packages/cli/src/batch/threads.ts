// A pool library took twice as long to start a thread, which is much of a short run.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { CrikitError } from '@crikit/core';
import { stopBeforeCleanup } from '../files/cleanup.js';
import type { Functions, Request } from './worker.js';

/** Worker threads, which run the functions of worker.ts. */
export interface Threads {
  run<Name extends keyof Functions>(
    name: Name,
    argument: Parameters<Functions[Name]>[0],
  ): Promise<Awaited<ReturnType<Functions[Name]>>>;
  close(): Promise<void>;
}

interface Call {
  request: Request;
  resolve: (result: never) => void;
  reject: (error: CrikitError) => void;
}

class Thread {
  /** Those that it has been sent and has not answered, oldest first. */
  readonly calls: Call[] = [];
  isAlive = true;
  /** Called when it has answered or has died. */
  onChange?: (death?: CrikitError) => void;
  readonly worker = new Worker(join(import.meta.dirname, 'worker.cjs'), {
    // By default each thread would let 48 MB of garbage gather, and the buffers that it points to.
    resourceLimits: { maxYoungGenerationSizeMb: 6 },
  });

  constructor() {
    let cause: Error | undefined;
    this.worker
      .on('message', (result) => {
        this.calls.shift()?.resolve(result as never);
        this.onChange?.();
      })
      .on('error', (error) => (cause = error))
      // By now its last answers have arrived.
      .on('exit', (status) => {
        this.isAlive = false;
        const reason = cause?.message ?? `it ended with status ${status}`;
        this.onChange?.(new CrikitError('io', `a worker died: ${reason}`, { cause }));
      });
  }
}

let spare: Thread | undefined;

/** Starts a thread that is likely to be needed soon. It does not keep the process alive. */
export function startThreadEarly(): void {
  (spare ??= new Thread()).worker.unref();
}

/** Starts some threads. One that dies fails the call that it was on, and is replaced. */
export function startThreads(count: number, callsAtOnce = 1): Threads {
  const waiting: Call[] = [];
  let closing: Promise<unknown> | undefined;

  function hire(): Thread {
    const thread = spare?.isAlive ? spare : new Thread();
    spare = undefined;
    thread.worker.ref();
    thread.onChange = (death) => {
      // After an interrupt the process is about to end, and nothing should go on.
      if (closing) return;
      if (death) {
        thread.calls.shift()?.reject(death);
        waiting.unshift(...thread.calls.splice(0));
      }
      handOut();
    };
    return thread;
  }
  const threads = Array.from({ length: count }, hire);

  function handOut(): void {
    for (let load = 0; load < callsAtOnce; load++)
      for (let at = 0; at < count && waiting.length > 0; at++) {
        if (threads[at].calls.length > load) continue;
        if (!threads[at].isAlive) threads[at] = hire();
        const [call] = waiting.splice(0, 1);
        threads[at].calls.push(call);
        threads[at].worker.postMessage(call.request);
      }
  }

  async function close(): Promise<void> {
    await (closing ??= Promise.all(threads.map(({ worker }) => worker.terminate())));
  }
  stopBeforeCleanup(close);
  return {
    run: (name, argument) =>
      new Promise((resolve, reject) => {
        waiting.push({ request: { name, argument }, resolve, reject });
        if (!closing) handOut();
      }),
    close,
  };
}
