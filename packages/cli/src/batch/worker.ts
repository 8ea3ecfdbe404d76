import { type Job, type JobResult, runJob } from './jobs.js';

/** What a worker thread does with a parcel of jobs. */
export default async function runJobs(jobs: Job[]): Promise<JobResult[]> {
  const results: JobResult[] = [];
  for (const job of jobs) results.push(await runJob(job));
  return results;
}
