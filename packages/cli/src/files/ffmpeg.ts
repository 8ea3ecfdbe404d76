import { accessSync, constants, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Readable } from 'node:stream';
import { type ByteSource, copySource, CrikitError, type Spool, type TaskOptions } from '@crikit/core';
import { fileSource } from '@crikit/core/node';
import { readablePath } from '@crikit/core/node/internal';
import type { EncodeOptions, TreeNode } from 'crikit';
import { commandOf, type FfmpegJob, lacksStream, soundJob } from 'crikit/internal';
import { printMessage } from '../terminal.js';
import { atExit } from './cleanup.js';
import { spoolToDisk, temporaryPath, writeTemporary } from './temporary.js';

/** FFmpeg goes on after this, with audio that is a guess. */
const DOUBT = /detected only with low score/;
const LAST_LINES = 3;

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export const hasFfmpeg = (): boolean =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .some((folder) => ['ffmpeg', 'ffmpeg.exe'].some((name) => isProgram(join(folder, name))));

/** Gives how it ended, which is empty if it went well, and what it said. */
async function start(
  words: string[],
  seconds: number | undefined,
  { onProgress }: TaskOptions,
): Promise<{ ending: string; log: string }> {
  const { spawn } = await import('node:child_process');
  const child = spawn('ffmpeg', ['-nostdin', '-nostats', '-progress', 'pipe:1', ...words]);
  const forget = atExit(() => child.kill('SIGKILL'));
  const lines = (stream: Readable, take: (text: string) => void): unknown =>
    stream.setEncoding('utf8').on('data', take);
  let log = '';
  lines(child.stderr, (text) => (log = (log + text).slice(-4000)));
  lines(child.stdout, (text) => {
    const microseconds = /out_time_us=(\d+)/.exec(text)?.[1];
    if (seconds && microseconds) onProgress?.(Math.min(1, Number(microseconds) / 1e6 / seconds));
  });
  const ending = await new Promise<string>((resolve) => {
    child.once('error', ({ message }) => resolve(`did not start (${message})`));
    // It catches an interrupt, and then ends with this status.
    child.once('close', (status, signal) =>
      resolve(status === 0 ? '' : signal || status === 255 ? 'was stopped' : 'failed'),
    );
  });
  forget();
  return { ending, log };
}

async function runJob(job: FfmpegJob, task: TaskOptions, spool: Spool): Promise<ByteSource | null> {
  if (!hasFfmpeg()) return null;
  const isVideo = job.seconds !== undefined;
  if (isVideo) printMessage(`running: ${commandOf(job)}`);
  const [output, copies, names] = [temporaryPath(), [] as string[], new Map<string, string>()];
  // A film that starts in the middle of a group is ordinary, so in video an error is only reported.
  const words = isVideo ? ['-v', 'error'] : ['-v', 'warning', '-xerror'];
  for (const { source, name, location, options = [] } of job.inputs) {
    const isNameable = location !== undefined && readablePath(location) === location;
    const path = isNameable
      ? location
      : copies[copies.push(await writeTemporary((sink) => copySource(source, sink))) - 1];
    names.set(`file:${path}`, name);
    // A playlist could otherwise send it to the network.
    words.push('-protocol_whitelist', 'file', ...options, '-i', `file:${path}`);
  }
  const { ending, log } = await start([...words, ...job.options, `file:${output}`], job.seconds, task);
  for (const path of copies) rmSync(path);
  const named = [...names].reduce(
    (text, [path, name]) => text.replaceAll(path, name),
    log.replace(/ @ (?:0x)?[\da-f]+\]/g, ']'),
  );
  const lastWords = [...new Set(named.split(/\r?\n/).map((line) => line.trim()))]
    .filter(Boolean)
    .slice(-LAST_LINES)
    .join('; ');
  if (ending || DOUBT.test(log)) {
    rmSync(output, { force: true });
    throw new CrikitError(
      'unsupported',
      `FFmpeg ${ending || 'could only guess'}${lastWords && `: ${lastWords.replace(/\.$/, '')}`}`,
      { cause: new Error(named) },
    );
  }
  if (isVideo && lastWords) task.onWarning?.(new CrikitError('malformed', `FFmpeg said: ${lastWords}`));
  if (isVideo) return fileSource(output);
  // There may be thousands of sounds, and whoever gave the spool knows when each can go.
  const sound = await spool((sink) => copySource(fileSource(output), sink));
  rmSync(output);
  return sound;
}

async function importAudio({ source, name, location }: TreeNode, spool: Spool): Promise<ByteSource | null> {
  try {
    return await runJob(soundJob({ source, name, location }), {}, spool);
  } catch (error) {
    if (!(error instanceof CrikitError) || error.code === 'io' || !(error.cause instanceof Error)) throw error;
    const log = error.cause.message.trim();
    const said = lacksStream(error)
      ? 'it has no audio'
      : (DOUBT.exec(log)?.[0] ?? log.split('\n').pop()?.replace(`${name}: `, ''));
    throw new CrikitError('unsupported', `crikit cannot decode it, and neither can FFmpeg (${said || error.reason})`, {
      cause: error.cause,
    });
  }
}

/** What the library needs from the system: room on disk, and FFmpeg for video and for audio that crikit does not decode. */
export function systemOptions(spool: Spool = spoolToDisk): Pick<EncodeOptions, 'spool' | 'importAudio' | 'ffmpeg'> {
  return { spool, importAudio: (node) => importAudio(node, spool), ffmpeg: (job, task) => runJob(job, task, spool) };
}
