import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { toDiskPath } from '@crikit/core/node/internal';
import type { TreeNode } from 'crikit';
import { atExit, interruptible } from '../files/cleanup.js';
import { labelOf } from '../files/inputs.js';
import { withProgress } from '../progress.js';
import { labelOfMany, printMessage } from '../terminal.js';
import { keepGarbageYoung } from './engine.js';
import { type Job, type JobResult, runJobs, toPlainError } from './jobs.js';
import { startThreads } from './threads.js';

/** Something to do to a node. Its job is made only when its turn comes, since there may be a hundred thousand. */
export interface Task {
  sound: TreeNode;
}

/** How to run some tasks. */
export interface Plan<Item extends Task> {
  title: string;
  jobs: number | undefined;
  jobOf: (task: Item) => Job;
  onResult: (task: Item, result: JobResult) => void;
}

/** Small jobs travel together, since a message to a worker costs about as much as a short voice. */
const PARCEL_JOBS = 32;
const PARCEL_BYTES = 4 << 20;
/** From so many jobs to a parcel on, each is short enough for this thread to take its share between messages. */
const SHORT_JOBS = 8;
const CROWD = 20_000;

function toParcels<Item extends Task>(planned: readonly Item[], workers: number): Item[][] {
  // With several parcels for each, the workers finish at about the same time.
  const most = Math.min(PARCEL_JOBS, Math.ceil(planned.length / workers / 8));
  const parcels: Item[][] = [];
  let bytes = Infinity;
  for (const one of planned) {
    const { size } = one.sound.source;
    if (bytes + size > PARCEL_BYTES || parcels[parcels.length - 1].length === most) {
      parcels.push([]);
      bytes = 0;
    }
    parcels[parcels.length - 1].push(one);
    bytes += size;
  }
  return parcels;
}

function removePartials(jobs: readonly Job[]): void {
  for (const { output } of jobs) if (output) rmSync(toDiskPath(output.partialPath), { force: true });
}

interface Runner {
  run(jobs: Job[], onProgress?: (fraction: number) => void): Promise<JobResult[]>;
  close(): Promise<void>;
}

const thisThread: Runner = {
  run: (jobs, onProgress) => runJobs(jobs, { signal: interruptible, onProgress }),
  close: () => Promise.resolve(),
};

function startPool(workers: number, queued: number): Runner {
  const threads = startThreads(workers, queued);
  return {
    run: (jobs) =>
      threads.run('runJobs', jobs).catch((error: unknown) => {
        removePartials(jobs);
        return jobs.map(() => ({ warnings: [], notes: [], error: toPlainError(error) }));
      }),
    close: () => threads.close(),
  };
}

/**
 * Runs jobs on up to `jobs` threads with a progress bar, and hands over each result as it comes. Warnings are printed
 * at once. Thousands of sounds may earn one note, so each note is printed once, at the end. A full disk ends the run.
 */
export async function runAll<Item extends Task>(
  planned: readonly Item[],
  { title, jobs, jobOf, onResult }: Plan<Item>,
): Promise<void> {
  if (planned.length >= CROWD) await keepGarbageYoung();
  const workers = jobs ?? availableParallelism();
  const parcels = toParcels(planned, workers);
  const threads = Math.min(workers, parcels.length);
  const takesShare = threads === 1 || planned.length >= SHORT_JOBS * parcels.length;
  // While this thread is busy, a worker needs another parcel at hand.
  const [others, queued] = takesShare ? [threads - 1, 2] : [threads, 1];
  const pool = others > 0 ? startPool(others, queued) : null;
  const runners = [...(pool ? Array<Runner>(others * queued).fill(pool) : []), ...(takesShare ? [thisThread] : [])];
  const totalBytes = planned.reduce((sum, { sound }) => sum + sound.source.size, 0);
  const noted = new Map<string, { first: TreeNode; count: number }>();
  let [next, doneBytes] = [0, 0];

  function take(one: Item, result: JobResult): void {
    for (const warning of new Set(result.warnings)) printMessage(`warning: ${labelOf(one.sound)}: ${warning}`);
    for (const note of new Set(result.notes)) {
      const { first = one.sound, count = 0 } = noted.get(note) ?? {};
      noted.set(note, { first, count: count + 1 });
    }
    if (result.error?.isDiskFull) next = parcels.length;
    doneBytes += one.sound.source.size;
    onResult(one, result);
  }

  async function keepBusy(runner: Runner, onProgress: (fraction: number) => void): Promise<void> {
    let batch: Job[] = [];
    const keep = atExit(() => removePartials(batch));
    while (next < parcels.length) {
      const parcel = parcels[next++];
      batch = parcel.map(jobOf);
      const within = (fraction: number): void =>
        onProgress((doneBytes + fraction * parcel[0].sound.source.size) / totalBytes);
      const results = await runner.run(batch, parcel.length === 1 ? within : undefined);
      results.forEach((result, at) => take(parcel[at], result));
      onProgress(doneBytes / totalBytes);
    }
    keep();
  }

  try {
    await withProgress(title, (onProgress) => Promise.all(runners.map((runner) => keepBusy(runner, onProgress))));
  } finally {
    await pool?.close();
  }
  for (const [note, { first, count }] of noted) printMessage(`note: ${labelOfMany(labelOf(first), count)}: ${note}`);
}
