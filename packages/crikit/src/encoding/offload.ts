import type * as Adx from '@crikit/adx-encoder';
import type * as Hca from '@crikit/hca-encoder';

/** Does the work that an encoder has handed to `offload` or to `hcaThreads`. Call it on the other thread. */
export function runOffloadedWork(work: Hca.OffloadedWork): Promise<Hca.OffloadedResult>;
export function runOffloadedWork(work: Adx.OffloadedWork): Promise<Adx.OffloadedResult>;
export async function runOffloadedWork(work: Adx.OffloadedWork | Hca.OffloadedWork): Promise<unknown> {
  if ('format' in work) return (await import('@crikit/hca-encoder')).runOffloadedWork(work);
  return (await import('@crikit/adx-encoder')).runOffloadedWork(work);
}
