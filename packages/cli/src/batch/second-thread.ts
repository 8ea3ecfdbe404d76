import { availableParallelism } from 'node:os';
import type { Effort } from '@crikit/core';
import type { EncodeOptions } from 'crikit';
import { startThreads } from './threads.js';

/** The input's size from which a second thread saves more than it costs to start. */
const WORTHWHILE_BYTES = { fast: Infinity, normal: 12e6, best: 0.5e6 };

/** Runs an encoding that may hand half of its channels to another thread. The output is the same either way. */
export async function withSecondThread<T>(
  inputBytes: number,
  { effort = 'normal', jobs = availableParallelism() }: { effort?: Effort; jobs?: number },
  encode: (offload: EncodeOptions['offload']) => Promise<T>,
): Promise<T> {
  if (jobs < 2 || inputBytes < WORTHWHILE_BYTES[effort]) return encode(undefined);
  const threads = await startThreads(1);
  try {
    return await encode((work) => threads.run('runOffloadedWork', work));
  } finally {
    await threads.close();
  }
}
