import { rmSync } from 'node:fs';
import { interruptible, removeAtExit } from '../files/cleanup.js';
import { describeError } from '../terminal.js';
import { type Job, type JobResult, runJobs } from './jobs.js';
import { startThreads } from './threads.js';

/** A job, with what the main thread needs to know about it. */
export interface PlannedJob {
  job: Job;
  /** The size of its input in bytes. */
  size: number;
  label: string;
}

/** Small jobs travel together, since a message to a worker costs about as much as a short voice. */
const PARCEL_JOBS = 32;
const PARCEL_BYTES = 1 << 20;

function toParcels(planned: readonly PlannedJob[], workers: number): PlannedJob[][] {
  const most = Math.min(PARCEL_JOBS, Math.ceil(planned.length / workers));
  const parcels: PlannedJob[][] = [];
  let bytes = Infinity;
  for (const one of planned) {
    if (bytes + one.size > PARCEL_BYTES || parcels[parcels.length - 1].length === most) {
      parcels.push([]);
      bytes = 0;
    }
    parcels[parcels.length - 1].push(one);
    bytes += one.size;
  }
  return parcels;
}

interface Runner {
  run(jobs: Job[]): Promise<JobResult[]>;
  close(): Promise<void>;
}

const thisThread: Runner = {
  run: (jobs) => runJobs(jobs, { signal: interruptible }),
  close: () => Promise.resolve(),
};

async function startPool(workers: number): Promise<Runner> {
  const threads = await startThreads(workers);
  return {
    run: (jobs) =>
      threads.run('runJobs', jobs).catch((error: unknown) => {
        for (const { partialPath } of jobs) rmSync(partialPath, { force: true });
        return jobs.map(() => ({ warnings: [], notes: [], error: describeError(error) }));
      }),
    close: () => threads.close(),
  };
}

/** Runs jobs on up to `workers` threads, and hands over each result as it comes. A full disk ends the run. */
export async function runAll(
  planned: readonly PlannedJob[],
  workers: number,
  onResult: (job: PlannedJob, result: JobResult) => void,
): Promise<void> {
  const parcels = toParcels(planned, workers);
  const threads = Math.min(workers, parcels.length);
  const runner = threads > 1 ? await startPool(threads) : thisThread;
  let next = 0;

  async function keepBusy(): Promise<void> {
    while (next < parcels.length) {
      const parcel = parcels[next++];
      const keepers = parcel.map(({ job }) => removeAtExit(job.partialPath));
      const results = await runner.run(parcel.map(({ job }) => job));
      for (const keep of keepers) keep();
      results.forEach((result, at) => onResult(parcel[at], result));
      if (results.some(({ isDiskFull }) => isDiskFull)) next = parcels.length;
    }
  }

  try {
    await Promise.all(Array.from({ length: threads }, keepBusy));
  } finally {
    await runner.close();
  }
}
