import { availableParallelism } from 'node:os';
import type { Effort } from '@crikit/core';
import type { EncodeOptions, runOffloadedWork, TreeNode } from 'crikit';
import { startThreads, type Threads } from './threads.js';

/** The size of a WAV from which more threads save more than they cost to start. */
const WORTHWHILE_BYTES = {
  adx: { fast: Infinity, normal: 12e6, best: 0.5e6 },
  hca: { fast: 12e6, normal: 3e6, best: 1e6 },
};
/** About how much smaller than a WAV any other input is. */
const USUAL_COMPRESSION = 4;
/** One thread reads and writes for all, and cannot keep more busy. */
const MOST_THREADS = 16;

/** Runs an encoding that may hand work to other threads. The output is the same either way. */
export async function withHelpers<T>(
  input: TreeNode,
  { effort = 'normal', jobs = availableParallelism() }: { effort?: Effort; jobs?: number },
  encode: (helpers: Pick<EncodeOptions, 'offload' | 'hcaThreads'>) => Promise<T>,
): Promise<T> {
  const bytes = input.source.size * ((await input.format())?.id === 'wav' ? 1 : USUAL_COMPRESSION);
  const isWorthwhile = (codec: 'adx' | 'hca'): boolean => jobs > 1 && bytes >= WORTHWHILE_BYTES[codec][effort];
  let threads: Promise<Threads> | undefined;
  const offloadTo =
    (count: number): typeof runOffloadedWork =>
    async (work: unknown): Promise<never> =>
      (await (threads ??= startThreads(count))).run('runOffloadedWork', work as never) as never;
  const count = Math.min(jobs, MOST_THREADS);
  try {
    return await encode({
      offload: isWorthwhile('adx') ? offloadTo(1) : undefined,
      hcaThreads: isWorthwhile('hca') ? { count, offload: offloadTo(count) } : undefined,
    });
  } finally {
    await (await threads)?.close();
  }
}
