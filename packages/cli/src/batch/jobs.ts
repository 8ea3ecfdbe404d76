import { CrikitError, type ByteSource, type Container, type TaskOptions } from '@crikit/core';
import { fileSource, writeFileAtomically } from '@crikit/core/node';
import {
  decode,
  type DecodeOptions,
  encode,
  type EncodeOptions,
  entryOptions,
  openContainer,
  type OpenOptions,
} from 'crikit';
import { placeOf } from '../files/inputs.js';
import { describeError } from '../terminal.js';

/** One sound to convert. It is plain data, so that a worker can be sent it. */
export interface Job {
  action: 'decode' | 'encode';
  /** The file on disk, and the index of the sound's entry at each level inside it. */
  path: string;
  indexes: readonly number[];
  /** The path of the original to encode like. */
  like?: string;
  settings: DecodeOptions & EncodeOptions;
  output: string;
  partialPath: string;
  overwrite: boolean;
}

/** How a job went. */
export interface JobResult {
  warnings: string[];
  notes: string[];
  error?: string;
  /** Set if the error is that the disk is full, so that no other job need be tried. */
  isDiskFull?: boolean;
}

interface Level {
  id: string;
  container: Container;
}

/** The containers that the last job was in, outermost first. Reopening one for each sound would take quadratic time. */
const openLevels: Level[] = [];

async function locate({ path, indexes }: Job): Promise<{ source: ByteSource; place: OpenOptions }> {
  let source: ByteSource | null = null;
  let place = placeOf(path);
  for (const [depth, index] of indexes.entries()) {
    const id = JSON.stringify([path, indexes.slice(0, depth)]);
    if (openLevels.at(depth)?.id !== id) {
      openLevels[depth] = { id, container: await openContainer(source ?? fileSource(path), place) };
    }
    const { container } = openLevels[depth];
    const entry = container.entries.at(index);
    if (!entry?.source) throw new CrikitError('io', `${path} changed while it was being read`);
    source = entry.source;
    place = entryOptions(container, entry, place);
  }
  return { source: source ?? fileSource(path), place };
}

/** Runs a job. It does not throw: a failure is part of the result. */
async function runJob(job: Job, task: TaskOptions): Promise<JobResult> {
  const result: JobResult = { warnings: [], notes: [] };
  try {
    const { source, place } = await locate(job);
    const options: Job['settings'] = {
      ...job.settings,
      ...place,
      ...task,
      like: job.like === undefined ? undefined : fileSource(job.like),
      onWarning: ({ message }) => result.warnings.push(message),
      onNote: (note) => result.notes.push(note),
    };
    const convert = job.action === 'decode' ? decode : encode;
    await writeFileAtomically(job.output, (sink) => convert(source, sink, options), job);
  } catch (error) {
    result.error = describeError(error);
    result.isDiskFull = ((error as Error).cause as NodeJS.ErrnoException | undefined)?.code === 'ENOSPC';
  }
  return result;
}

/** Runs a parcel of jobs, one after another. */
export async function runJobs(jobs: Job[], task: TaskOptions = {}): Promise<JobResult[]> {
  const results: JobResult[] = [];
  for (const job of jobs) results.push(await runJob(job, task));
  return results;
}
