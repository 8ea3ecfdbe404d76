// What a worker thread can be asked to do.
import { type Job, type JobResult, runJob } from './jobs.js';

export { runOffloadedWork } from 'crikit';

/** Runs a parcel of jobs. */
export async function runJobs(jobs: Job[]): Promise<JobResult[]> {
  const results: JobResult[] = [];
  for (const job of jobs) results.push(await runJob(job));
  return results;
}
