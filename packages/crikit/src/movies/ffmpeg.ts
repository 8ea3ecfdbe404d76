// The library starts no programs. It says what it wants of FFmpeg, and a front end that has one runs it.
import { type ByteSource, CrikitError, type TaskOptions } from '@crikit/core';

/** A file for FFmpeg to read. */
export interface FfmpegInput {
  readonly source: ByteSource;
  /** What a command that is shown calls it, if it has no `location` on disk. */
  readonly name: string;
  readonly location?: string | undefined;
  readonly options?: readonly string[];
}

/** One run of FFmpeg, which gives one file. */
export interface FfmpegJob {
  readonly inputs: readonly FfmpegInput[];
  /** The output's options, its format among them. */
  readonly options: readonly string[];
  readonly outputName: string;
  /** Set for video, which takes long enough to show its command and its progress: about how long the output plays. */
  readonly seconds?: number;
}

/** Runs a job. Gives null if there is no FFmpeg. If that fails, the error's cause has all that it said. */
export type Ffmpeg = (job: FfmpegJob, task: TaskOptions) => Promise<ByteSource | null>;

const quoted = (word: string): string =>
  /^[\w@+=:,./-]+$/.test(word) ? word : `"${word.replace(/["$`\\]/g, '\\$&')}"`;

/** A job as a user would type it. */
export function commandOf({ inputs, options, outputName }: FfmpegJob): string {
  const words = inputs.flatMap(({ name, location = name, options: own = [] }) => [
    ...own,
    '-i',
    /^-|:/.test(location) ? `file:${location}` : location,
  ]);
  return ['ffmpeg', ...words, ...options, outputName].map(quoted).join(' ');
}

/** Runs a job that nothing else can do. `purpose` is a gerund, and `byHand` says what to do with the command's output. */
export async function runFfmpeg(
  job: FfmpegJob,
  options: TaskOptions & { ffmpeg?: Ffmpeg },
  purpose: string,
  byHand?: string,
): Promise<ByteSource> {
  const output = await options.ffmpeg?.(job, options);
  if (output) return output;
  const hint = byHand
    ? { code: 'run-ffmpeg' as const, command: commandOf(job), then: byHand }
    : { code: 'get-ffmpeg' as const };
  throw new CrikitError('unsupported', `${purpose} takes FFmpeg, and there is none`, { hint });
}

/** Whether a job failed because its input has no such stream as it was to take. */
export const lacksStream = (error: unknown): boolean =>
  error instanceof CrikitError && error.cause instanceof Error && error.cause.message.includes('matches no streams');

/** The job that gives one audio track of any file. FLAC brings the tags along, and with them any loop. */
export const soundJob = (input: FfmpegInput, track = 0): FfmpegJob => ({
  inputs: [input],
  options: ['-map', `0:a:${track}`, '-sample_fmt', 's16', '-compression_level', '0', '-f', 'flac'],
  outputName: 'sound.flac',
});
