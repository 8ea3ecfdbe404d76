import { rmSync } from 'node:fs';
import { printError } from '../terminal.js';

const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

const unfinished = new Set<string>();
let stopWorkers: (() => Promise<void>) | undefined;
let isWatching = false;

/** Passing this to the library makes it let the event loop turn, without which Ctrl-C could not be noticed. */
export const interruptible: AbortSignal = new AbortController().signal;

function watchForExit(): void {
  isWatching = true;
  process.on('exit', () => {
    for (const path of unfinished) rmSync(path, { force: true, recursive: true });
  });
  for (const [signal, status] of Object.entries(SIGNALS)) {
    process.once(signal, () => {
      printError('interrupted; nothing unfinished was kept');
      void Promise.resolve(stopWorkers?.()).finally(() => process.exit(status));
    });
  }
}

/** Has a path removed when the process ends, however it ends. The function that it returns cancels that. */
export function removeAtExit(path: string): () => void {
  if (!isWatching) watchForExit();
  unfinished.add(path);
  return () => unfinished.delete(path);
}

/** Sets what an interrupt waits for before it cleans up, since a worker could otherwise start another file. */
export function stopBeforeCleanup(stop: (() => Promise<void>) | undefined): void {
  stopWorkers = stop;
}
