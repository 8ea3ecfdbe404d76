import { existsSync, lstatSync, mkdirSync, realpathSync, rmdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, sep } from 'node:path';
import { type ByteSink, type ByteSource, CrikitError, type TaskOptions, type Writer } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import { checkWritable, partialPathFor, withIoErrors, writeToDescriptor } from '@crikit/core/node';
import {
  fromDiskPath,
  linkTarget,
  readablePath,
  type StagedFile,
  stageFile,
  toDiskPath,
} from '@crikit/core/node/internal';
import { type OutputFlags, UsageError } from '../options/common.js';
import { withProgress } from '../progress.js';
import { interruptible, removeAtExit } from './cleanup.js';
import { isFolder } from './inputs.js';

/** Whether `-o` names a folder by its form, or by what is there. */
export const namesFolder = (output: string): boolean => /[/\\]$/.test(output) || isFolder(output);

/** Makes a folder and those above it. Returns those that are new, innermost first. */
export function makeFolder(path: string): string[] {
  return withIoErrors('write', path, () => {
    if (statSync(toDiskPath(path), { throwIfNoEntry: false })?.isDirectory()) return [];
    // Node's own recursive form never returns where a file system refuses new folders as missing, as /proc does.
    const outer = dirname(path) === path ? [] : makeFolder(dirname(path));
    if (!isFolder(path)) mkdirSync(toDiskPath(path));
    return [path, ...outer];
  });
}

/** Whether a path, with its links followed, lies in a folder. */
export function leadsInto(folder: string, path: string): boolean {
  const real = (one: string): string => fromDiskPath(realpathSync.native(toDiskPath(one), 'buffer'));
  const target = linkTarget(path);
  const inside = relative(real(folder), real(existsSync(toDiskPath(target)) ? target : dirname(target)));
  return inside.split(sep)[0] !== '..' && !isAbsolute(inside);
}

/** Refuses a path that the user did not name, if a link on the way would take it out of the folder that they did. */
export function checkStaysIn(folder: string, path: string): void {
  withIoErrors('write', path, () => {
    for (let step = path; relative(folder, step) !== '' && dirname(step) !== step; step = dirname(step))
      if (lstatSync(toDiskPath(step), { throwIfNoEntry: false })?.isSymbolicLink() && !leadsInto(folder, step))
        throw new CrikitError(
          'io',
          `cannot write ${readablePath(step)}: it is a link that leads out of ${readablePath(folder)}`,
        );
  });
}

/** Writes files so that all of them appear, whole, or none does. */
export async function writeFiles(
  files: readonly { path: string; write: Writer; source?: ByteSource; onProgress?: (fraction: number) => void }[],
  overwrite?: boolean,
): Promise<void> {
  for (const { path } of files) checkWritable(path, overwrite);
  const staged: (StagedFile & { keep: () => void })[] = [];
  const newFolders: string[] = [];
  try {
    for (const { path, write, ...copy } of files) {
      newFolders.unshift(...makeFolder(dirname(path)));
      const partialPath = partialPathFor(path);
      const keep = removeAtExit(partialPath);
      staged.push({ ...(await stageFile(path, write, { ...copy, overwrite, partialPath })), keep });
    }
  } catch (error) {
    for (const file of staged) file.discard();
    for (const folder of newFolders) rmdirSync(toDiskPath(folder));
    throw error;
  }
  for (const file of staged) {
    file.commit();
    file.keep();
  }
}

/** Bytes, and the path that they go to. */
interface Copy {
  path: string;
  source: ByteSource;
}

type WriterWithTask = (sink: ByteSink, task: TaskOptions) => Promise<unknown>;

function copying(copies: readonly Copy[], report: (fraction: number) => void): Parameters<typeof writeFiles>[0] {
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
