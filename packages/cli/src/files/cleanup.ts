import { rmSync } from 'node:fs';
import { toDiskPath } from '@crikit/core/node/internal';

const duties = new Set<() => unknown>();
let stopWorkers: (() => Promise<void>) | undefined;
let isWatching = false;

/** Passing this to the library makes it let the event loop turn, without which Ctrl-C could not be noticed. */
export const interruptible: AbortSignal = new AbortController().signal;

function cleanUp(): void {
  // The latest first: a program is stopped before its folder goes.
  for (const duty of [...duties].reverse()) duty();
}

function watchForExit(): void {
  isWatching = true;
  process.on('exit', cleanUp);
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM']) {
    process.once(signal, () => {
      void Promise.resolve(stopWorkers?.()).finally(() => {
        cleanUp();
        // A shell's loop stops only if its command dies of the signal.
        process.kill(process.pid, signal);
      });
    });
  }
}

/** Has something done when the process ends, however it ends. The function that it returns cancels that. */
export function atExit(duty: () => unknown): () => void {
  if (!isWatching) watchForExit();
  duties.add(duty);
  return () => duties.delete(duty);
}

export const removeAtExit = (path: string): (() => void) =>
  atExit(() => rmSync(toDiskPath(path), { force: true, recursive: true }));

/** Sets what an interrupt waits for before it cleans up, since a worker could otherwise start another file. */
export function stopBeforeCleanup(stop: (() => Promise<void>) | undefined): void {
  stopWorkers = stop;
}
