import { rmSync } from 'node:fs';
import {
  type ByteSink,
  checkpoint,
  concatSources,
  copySource,
  CrikitError,
  type ErrorCode,
  type Hint,
  type Spool,
  spoolInMemory,
  type TaskOptions,
  toSource,
} from '@crikit/core';
import { borrowBuffer, returnBuffer } from '@crikit/core/internal';
import { fileSource, writeFileAtomically } from '@crikit/core/node';
import { writeNewFile } from '@crikit/core/node/internal';
import { type DecodeOptions, encode, type EncodeOptions, openTree, type ReplaceOptions, type TreeNode } from 'crikit';
import {
  decodeUnlocked,
  type FoundKey,
  runApplyTask,
  type ShortDecoder,
  shortDecoderOf,
  type TaskResult,
  verifyTask,
} from 'crikit/internal';
import { systemOptions } from '../files/ffmpeg.js';
import { shelve, type Stretch, temporaryFolder, writeTemporary } from '../files/temporary.js';
import { messageOf, withHint } from '../hints.js';
import { describeError } from '../terminal.js';
import { type Address, locate, readShort } from './addresses.js';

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
  /** The id of the input's format, if that is known. */
  format?: string;
  /** What it is encoded like, and for `prepare` that sound's key. */
  original?: Address;
  key?: FoundKey | PlainError;
  settings: DecodeOptions & EncodeOptions & ReplaceOptions;
  /** For `decode` and `encode`. */
  output?: { path: string; partialPath: string; overwrite?: boolean; isNew?: boolean };
  temporaryFolder?: string;
}

/** How a job went. */
export interface JobResult {
  warnings: string[];
  notes: string[];
  error?: PlainError;
  /** What `prepare` came to, and where its bytes are unless they are the input's. */
  prepared?: Pick<TaskResult, 'action' | 'remarks'> & { stretch?: Stretch };
}

/** What is made from a smaller input than this is kept in memory until its job is done. */
const SMALL_INPUT_BYTES = 2 << 20;
const SHORT_SOUND_BYTES = 1 << 19;

/** Where a short sound's bytes and samples go. */
interface Rooms {
  bytes: Uint8Array;
  samples: ArrayBuffer;
}

const shortDecoders = new Map<string, ShortDecoder | undefined>();

/** Decodes a short sound the quick way and gives null, or else gives the job's input. */
async function tryQuickly(
  { action, format = '', input, output, settings }: Job,
  rooms: Rooms,
): Promise<TreeNode | null> {
  const bytes = action === 'decode' ? await readShort(input, rooms.bytes) : null;
  if (!bytes || !output) return locate(input);
  if (!shortDecoders.has(format)) shortDecoders.set(format, await shortDecoderOf(format));
  const isPlain = settings.loops === undefined && settings.fadeSeconds === undefined;
  const wav = isPlain ? shortDecoders.get(format)?.(bytes, rooms.samples) : null;
  if (!wav) return openTree(bytes, { subkey: input.subkey, keys: input.keys });
  if (output.isNew) writeNewFile(output.path, wav, output.partialPath);
  else await writeFileAtomically(output.path, (sink) => copySource(concatSources(wav.map(toSource)), sink), output);
  return null;
}

async function perform(
  job: Job,
  input: TreeNode,
  task: TaskOptions,
  spooled: string[],
): Promise<JobResult['prepared']> {
  const original = job.original && (await locate(job.original));
  const toDisk: Spool = async (writer) => fileSource(spooled[spooled.push(await writeTemporary(writer)) - 1]);
  const spool = input.source.size < SMALL_INPUT_BYTES ? spoolInMemory : toDisk;
  const options = { ...job.settings, ...task, ...systemOptions(spool) };
  if (job.output) {
    const write = (sink: ByteSink): Promise<void> =>
      job.action === 'decode'
        ? decodeUnlocked(input, sink, options)
        : encode(input, sink, { ...options, like: original });
    await writeFileAtomically(job.output.path, write, job.output);
  } else if (original) {
    const key = job.key && 'summary' in job.key ? fromPlainError(job.key) : job.key;
    const applyTask = { file: input, target: original, key };
    const prepared = await runApplyTask(applyTask, options);
    if (prepared.action === 'unchanged') return prepared;
    const { action, source } = prepared;
    const remarks = await verifyTask(applyTask, source, options);
    return { action, remarks, stretch: source === input.source ? undefined : await shelve(source) };
  }
  return undefined;
}

/** Runs a job. It does not throw: a failure is part of the result. */
async function runJob(job: Job, task: TaskOptions, rooms: Rooms): Promise<JobResult> {
  const result: JobResult = { warnings: [], notes: [] };
  const spooled: string[] = [];
  if (job.temporaryFolder) temporaryFolder(job.temporaryFolder);
  const report: TaskOptions = {
    onWarning: (warning) => result.warnings.push(messageOf(warning)),
    onNote: (note, hint) => result.notes.push(withHint(note, hint)),
  };
  try {
    const input = await tryQuickly(job, rooms);
    if (input) result.prepared = await perform(job, input, { ...task, ...report }, spooled);
  } catch (error) {
    result.error = toPlainError(error);
  }
  for (const path of spooled) rmSync(path, { force: true });
  return result;
}

/** Runs a parcel of jobs, one after another. */
export async function runJobs(jobs: Job[], task: TaskOptions = {}): Promise<JobResult[]> {
  const results: JobResult[] = [];
  const [bytes, samples] = [SHORT_SOUND_BYTES, SHORT_SOUND_BYTES].map(borrowBuffer);
  const rooms = { bytes: new Uint8Array(bytes), samples };
  for (const job of jobs) results.push(await runJob(job, task, rooms));
  [bytes, samples].forEach(returnBuffer);
  // The quick way never lets the event loop turn.
  await checkpoint({ signal: task.signal }, 1);
  return results;
}
