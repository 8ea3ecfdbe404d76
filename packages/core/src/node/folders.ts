import { existsSync, lstatSync, mkdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, sep } from 'node:path';
import { CrikitError } from '../errors.js';
import { linkTarget } from './atomic-file.js';
import { fromDiskPath, readablePath, toDiskPath } from './disk-paths.js';
import { withIoErrors } from './io-errors.js';

/** Makes a folder and those above it. Returns those that are new, innermost first. */
export function makeFolder(path: string): string[] {
  return withIoErrors('write', path, () => {
    if (statSync(toDiskPath(path), { throwIfNoEntry: false })?.isDirectory()) return [];
    // Node's own recursive form never returns where a file system refuses new folders as missing, as /proc does.
    const outer = dirname(path) === path ? [] : makeFolder(dirname(path));
    if (!statSync(toDiskPath(path), { throwIfNoEntry: false })?.isDirectory()) mkdirSync(toDiskPath(path));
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
