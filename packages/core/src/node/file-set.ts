// Files that belong together, such as an ACB and its AWB, appear together or not at all.
import { linkSync, renameSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Writer } from '../byte-sink.js';
import {
  checkWritable,
  linkTarget,
  partialPathFor,
  type StagedFile,
  stageFile,
  type StageOptions,
} from './atomic-file.js';
import { toDiskPath } from './disk-paths.js';
import { closeFiles } from './file-source.js';
import { makeFolder } from './folders.js';
import { withIoErrors } from './io-errors.js';

/** One of the files of {@link writeFileSet}. */
export interface FileToWrite extends StageOptions {
  path: string;
  write: Writer;
}

interface Backup {
  restore(): void;
  drop(): void;
}

/** Keeps what is at a path under a second name. */
function backUp(path: string): Backup {
  const [target, backup] = [toDiskPath(linkTarget(path)), toDiskPath(partialPathFor(path).replace(/part$/, 'old'))];
  const drop = (): void => rmSync(backup, { force: true });
  const stats = statSync(target, { throwIfNoEntry: false });
  if (!stats?.isFile()) return { restore: stats ? drop : () => rmSync(target, { force: true }), drop };
  try {
    linkSync(target, backup);
  } catch {
    // FAT has no links, so there the file is moved, which Windows does only if it is closed.
    closeFiles();
    withIoErrors('write', path, () => renameSync(target, backup));
  }
  return { restore: () => renameSync(backup, target), drop };
}

/** Puts files in their places without a pause. If one cannot be, those before it are taken back. */
function commitAll(staged: readonly (StagedFile & { path: string })[]): void {
  const backups: Backup[] = [];
  try {
    for (const { path } of staged.slice(0, -1)) backups.push(backUp(path));
    for (const file of staged) file.commit();
  } catch (error) {
    for (const backup of backups) backup.restore();
    for (const backup of backups) backup.drop();
    throw error;
  }
  for (const backup of backups) backup.drop();
}

/**
 * Writes files, and any folders that they need.
 *
 * @param onPartial Told of each unfinished file. What it returns is called once that is gone.
 */
export async function writeFileSet(
  files: readonly FileToWrite[],
  { overwrite, onPartial }: { overwrite?: boolean; onPartial?: (path: string) => () => void },
): Promise<void> {
  for (const { path } of files) checkWritable(path, overwrite);
  const staged: (StagedFile & { path: string; settle?: () => void })[] = [];
  const newFolders: string[] = [];
  try {
    for (const { path, write, ...copy } of files) {
      newFolders.unshift(...makeFolder(dirname(path)));
      const partialPath = partialPathFor(path);
      const settle = onPartial?.(partialPath);
      staged.push({ ...(await stageFile(path, write, { ...copy, overwrite, partialPath })), path, settle });
    }
    commitAll(staged);
  } catch (error) {
    for (const file of staged) file.discard();
    for (const folder of newFolders) rmdirSync(toDiskPath(folder));
    throw error;
  } finally {
    for (const { settle } of staged) settle?.();
  }
}
