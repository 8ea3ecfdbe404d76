import { availableParallelism } from 'node:os';
import type { Effort } from '@crikit/core';
import { type EncodeOptions, type FormatInfo, type OpenOptions, runOffloadedWork, type TreeNode } from 'crikit';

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

/** The same for decoding an HCA, by the file's own size. */
const WORTHWHILE_HCA_BYTES = 4e6;
const MOST_DECODERS = 3;

/** Has a thread start while a batch is still being planned. */
export async function expectBatch({ jobs = availableParallelism() }: { jobs?: number }): Promise<void> {
  if (jobs > 1) (await import('./threads.js')).startThreadEarly();
}

/** Runs a decoding that may hand work to other threads once they have started. The samples are the same either way. */
export async function withDecoders<T>(
  input: TreeNode,
  { jobs = availableParallelism() }: { jobs?: number },
  decode: (helpers: Pick<OpenOptions, 'hcaHelpers'>) => Promise<T>,
): Promise<T> {
  if (jobs < 2 || input.source.size < WORTHWHILE_HCA_BYTES || (await input.format())?.id !== 'hca') return decode({});
  const count = Math.min(jobs - 1, MOST_DECODERS);
  const threads = (await import('./threads.js')).startThreads(count, 2);
  const hcaHelpers = { capacity: 0, decode: (piece: unknown) => threads.run('decodeHcaPiece', piece as never) };
  // One that fails to start is never given work.
  for (let started = 0; started < count; started++)
    hcaHelpers.decode(null).then(
      () => (hcaHelpers.capacity += 2),
      () => undefined,
    );
  try {
    return await decode({ hcaHelpers });
  } finally {
    await threads.close();
  }
}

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
  const threads = (await import('./threads.js')).startThreads(count);
  const offload: typeof runOffloadedWork = (work: unknown) => threads.run('runOffloadedWork', work as never);
  // The ADX encoder waits for each piece, so this thread does them until the other has started.
  let offloadAdx = runOffloadedWork;
  threads.run('runJobs', []).then(
    () => (offloadAdx = offload),
    () => undefined,
  );
  try {
    return await encode({ offload: (work) => offloadAdx(work), hcaThreads: { count, offload } });
  } finally {
    await threads.close();
  }
}
