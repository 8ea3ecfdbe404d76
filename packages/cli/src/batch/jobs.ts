import { rmSync } from 'node:fs';
import {
  type ByteSink,
  type ByteSource,
  copySource,
  CrikitError,
  type ErrorCode,
  type Hint,
  type Spool,
  type TaskOptions,
} from '@crikit/core';
import { fileSource, writeFileAtomically } from '@crikit/core/node';
import { type DecodeOptions, encode, type EncodeOptions, type ReplaceOptions } from 'crikit';
import { decodeUnlocked, type FoundKey, type Prepared, runApplyTask } from 'crikit/internal';
import { systemOptions } from '../files/ffmpeg.js';
import { temporaryFolder, writeTemporary } from '../files/temporary.js';
import { messageOf, withHint } from '../hints.js';
import { describeError } from '../terminal.js';
import { type Address, locate } from './addresses.js';

/** An error as plain data. */
export interface PlainError {
  code: ErrorCode;
  summary: string;
  hint?: string | Hint;
  isDiskFull?: boolean;
}

export function toPlainError(error: unknown): PlainError {
  if (!(error instanceof CrikitError)) return { code: 'unsupported', summary: describeError(error) };
  const isDiskFull = (error.cause as NodeJS.ErrnoException | undefined)?.code === 'ENOSPC';
  return { code: error.code, summary: error.summary, hint: error.advice ?? error.hint, isDiskFull };
}

export const fromPlainError = ({ code, summary, hint }: PlainError): CrikitError =>
  new CrikitError(code, summary, { hint });

/** One sound to convert, or to make fit for a place in a game. It is plain data, so that a worker can be sent it. */
export interface Job {
  action: 'decode' | 'encode' | 'prepare';
  input: Address;
  /** What it is encoded like, and for `prepare` that sound's key. */
  original?: Address;
  key?: FoundKey | PlainError;
  settings: DecodeOptions & EncodeOptions & ReplaceOptions;
  /** For `decode` and `encode`. */
  output?: { path: string; partialPath: string; overwrite?: boolean };
  temporaryFolder?: string;
}

/** How a job went. */
export interface JobResult {
  warnings: string[];
  notes: string[];
  error?: PlainError;
  /** What `prepare` came to, and the file that holds it. */
  prepared?: { action: Prepared['action']; path?: string };
}

async function perform(job: Job, task: TaskOptions, spooled: Map<ByteSource, string>): Promise<JobResult['prepared']> {
  const [input, original] = [await locate(job.input), job.original && (await locate(job.original))];
  const spool: Spool = async (writer) => {
    const path = await writeTemporary(writer);
    const source = fileSource(path);
    spooled.set(source, path);
    return source;
  };
  const options = { ...job.settings, ...task, ...systemOptions(spool) };
  if (job.output) {
    const write = (sink: ByteSink): Promise<void> =>
      job.action === 'decode'
        ? decodeUnlocked(input, sink, options)
        : encode(input, sink, { ...options, like: original });
    await writeFileAtomically(job.output.path, write, job.output);
  } else if (original) {
    const key = job.key && 'summary' in job.key ? fromPlainError(job.key) : job.key;
    const prepared = await runApplyTask({ file: input, target: original, key }, options);
    if (prepared.action === 'unchanged' || prepared.source === input.source) return { action: prepared.action };
    const path = spooled.get(prepared.source) ?? (await writeTemporary((sink) => copySource(prepared.source, sink)));
    spooled.delete(prepared.source);
    return { action: prepared.action, path };
  }
  return undefined;
}

/** Runs a job. It does not throw: a failure is part of the result. */
async function runJob(job: Job, task: TaskOptions): Promise<JobResult> {
  const result: JobResult = { warnings: [], notes: [] };
  const spooled = new Map<ByteSource, string>();
  if (job.temporaryFolder) temporaryFolder(job.temporaryFolder);
  const report: TaskOptions = {
    onWarning: (warning) => result.warnings.push(messageOf(warning)),
    onNote: (note, hint) => result.notes.push(withHint(note, hint)),
  };
  try {
    result.prepared = await perform(job, { ...task, ...report }, spooled);
  } catch (error) {
    result.error = toPlainError(error);
  }
  for (const path of spooled.values()) rmSync(path, { force: true });
  return result;
}

/** Runs a parcel of jobs, one after another. */
export async function runJobs(jobs: Job[], task: TaskOptions = {}): Promise<JobResult[]> {
  const results: JobResult[] = [];
  for (const job of jobs) results.push(await runJob(job, task));
  return results;
}
