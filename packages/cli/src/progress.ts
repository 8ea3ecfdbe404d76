import { fstatSync } from 'node:fs';
import type { SingleBar } from 'cli-progress';
import { onBeforeMessage } from './terminal.js';

/** Work that is over sooner than this shows no bar, and does not pay for loading one. */
const QUIET_MILLISECONDS = 400;
const STEPS = 1000;

/** Runs work that reports its progress, and shows a bar for it on a terminal. */
export async function withProgress<T>(
  title: string,
  work: (onProgress: (fraction: number) => void) => Promise<T>,
): Promise<T> {
  const started = Date.now();
  let bar: SingleBar | undefined;
  let loading: Promise<void> | undefined;

  async function show(): Promise<void> {
    // The first test spares a pipe the cost of loading Node's streams.
    if (!fstatSync(2).isCharacterDevice() || !process.stderr.isTTY) return;
    const { SingleBar } = (await import('cli-progress')).default;
    const format = `${title} [{bar}] {percentage}%, {eta_formatted} left`;
    bar = new SingleBar({ format, clearOnComplete: true, linewrap: true, barsize: 30, forceRedraw: true });
    bar.start(STEPS, 0);
    onBeforeMessage(() => process.stderr.write('\r\x1b[K'));
  }

  try {
    return await work((fraction) => {
      if (Date.now() - started > QUIET_MILLISECONDS) loading ??= show();
      bar?.update(Math.floor(fraction * STEPS));
    });
  } finally {
    await loading;
    bar?.stop();
    onBeforeMessage(undefined);
  }
}
