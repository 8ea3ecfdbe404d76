import { availableParallelism } from 'node:os';
import type { Effort } from '@crikit/core';
import type { EncodeOptions, FormatInfo, runOffloadedWork, TreeNode } from 'crikit';
import { startThreads } from './threads.js';

/** For each encoder that can share its work, the size of a WAV from which that saves more than starting threads costs. */
const WORTHWHILE_BYTES: Partial<Record<string, Record<Effort, number>>> = {
  adx: { fast: Infinity, normal: 12e6, best: 0.5e6 },
  aix: { fast: Infinity, normal: 12e6, best: 0.5e6 },
  hca: { fast: 12e6, normal: 3e6, best: 1e6 },
};
/** About how much smaller than a WAV any other input is. */
const USUAL_COMPRESSION = 4;
/** One thread reads and writes for all, and cannot keep more busy. */
const MOST_THREADS = 16;

/** Runs an encoding that may hand work to other threads. The output is the same either way. */
export async function withHelpers<T>(
  input: TreeNode,
  output: FormatInfo | null | undefined,
  { effort = 'normal', jobs = availableParallelism() }: { effort?: Effort; jobs?: number },
  encode: (helpers: Pick<EncodeOptions, 'offload' | 'hcaThreads'>) => Promise<T>,
): Promise<T> {
  const bytes = input.source.size * ((await input.format())?.id === 'wav' ? 1 : USUAL_COMPRESSION);
  if (jobs < 2 || bytes < (WORTHWHILE_BYTES[output?.id ?? '']?.[effort] ?? Infinity)) return encode({});
  // The ADX encoder keeps half of the channels for this thread.
  const count = output?.id === 'hca' ? Math.min(jobs, MOST_THREADS) : 1;
  const threads = await startThreads(count);
  const offload: typeof runOffloadedWork = (work: unknown) => threads.run('runOffloadedWork', work as never);
  try {
    return await encode({ offload, hcaThreads: { count, offload } });
  } finally {
    await threads.close();
  }
}
