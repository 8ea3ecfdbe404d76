import type { ByteSink, ByteSource, TaskOptions, Writer } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import { checkWritable, writeToDescriptor } from '@crikit/core/node';
import { type FileToWrite, writeFileSet } from '@crikit/core/node/internal';
import { type OutputFlags, UsageError } from '../options/common.js';
import { withProgress } from '../progress.js';
import { interruptible, removeAtExit } from './cleanup.js';
import { isFolder } from './inputs.js';

/** Whether `-o` names a folder by its form, or by what is there. */
export const namesFolder = (output: string): boolean => /[/\\]$/.test(output) || isFolder(output);

/** Writes files so that all of them appear, whole, or none does, even if the command is interrupted. */
export const writeFiles = (files: readonly FileToWrite[], overwrite?: boolean): Promise<void> =>
  writeFileSet(files, { overwrite, onPartial: removeAtExit });

/** Bytes, and the path that they go to. */
interface Copy {
  path: string;
  source: ByteSource;
}

type WriterWithTask = (sink: ByteSink, task: TaskOptions) => Promise<unknown>;

function copying(copies: readonly Copy[], report: (fraction: number) => void): FileToWrite[] {
  const total = copies.reduce((sum, { source }) => sum + source.size, 0);
  let end = 0;
  return copies.map(({ path, source }) => {
    const start = (end += source.size) - source.size;
    const onProgress = (fraction: number): void => report((start + fraction * source.size) / total);
    return {
      path,
      source,
      onProgress,
      write: (sink) => copyWithProgress(source, sink, { onProgress, signal: interruptible }),
    };
  });
}

/** Refuses an output before any work is spent on it: a file that may not be replaced, or a terminal. */
export function checkOutput({ output, force }: OutputFlags): void {
  if (output !== '-') checkWritable(output, force);
  else if (process.stdout.isTTY) throw new UsageError('standard output is a terminal; pipe it, or give a file to -o');
}

/** Writes a command's one output, to a file or to standard output, and shows its progress. */
export function writeOutput(
  flags: OutputFlags,
  title: string,
  writeWith: WriterWithTask,
  beside: readonly Copy[] = [],
): Promise<void> {
  checkOutput(flags);
  return withProgress(title, (onProgress) => {
    const share = 1 / (1 + beside.length);
    const write: Writer = (sink) =>
      writeWith(sink, { onProgress: (fraction) => onProgress(share * fraction), signal: interruptible });
    if (flags.output === '-') return writeToDescriptor(1, 'standard output', write);
    return writeFiles(
      [{ path: flags.output, write }, ...copying(beside, (fraction) => onProgress(share + (1 - share) * fraction))],
      flags.force,
    );
  });
}

/** Writes what an edit gave. The first may go to standard output. */
export function writeCopies(copies: readonly Copy[], force: boolean | undefined): Promise<void> {
  if (copies.at(0)?.path === '-')
    return writeOutput({ output: '-' }, 'Writing', (sink, task) => copyWithProgress(copies[0].source, sink, task));
  return withProgress('Writing', (onProgress) => writeFiles(copying(copies, onProgress), force));
}
