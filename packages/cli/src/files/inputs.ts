import { createReadStream, existsSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type ByteSource, CrikitError } from '@crikit/core';
import { fileSource, withIoErrors } from '@crikit/core/node';
import { compareNaturally, type OpenOptions } from 'crikit';
import { reportAbout } from '../terminal.js';
import { interruptible } from './cleanup.js';
import { writeTemporary } from './outputs.js';

/** A file named on the command line. */
export interface Input {
  /** Where its bytes are. For a pipe, that is a temporary copy. */
  path: string;
  source: ByteSource;
  /** Options that name it, find its siblings and print what there is to say about it. */
  options: OpenOptions;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export const isFolder = (path: string): boolean => path !== '-' && statOf(path)?.isDirectory() === true;

/** What messages call an argument. */
export const labelOf = (argument: string): string => (argument === '-' ? 'standard input' : argument);

/** The names in a folder, in natural order. */
export function namesIn(folder: string): string[] {
  return withIoErrors('read', folder, () => readdirSync(folder)).sort(compareNaturally);
}

/** The path of the file called `name` beside another. Discs often have their names in another case than banks expect. */
export function siblingPath(path: string, name: string): string | undefined {
  const found = namesIn(dirname(path)).filter((other) => other.toLowerCase() === name.toLowerCase());
  const paths = (found.includes(name) ? [name] : found).map((other) => join(dirname(path), other));
  return paths.find((other) => statOf(other)?.isFile());
}

/** Options that give the library a file's name and its siblings. */
export function placeOf(path: string, onSibling?: (path: string) => void): OpenOptions {
  return {
    name: basename(path),
    findSibling(name) {
      const sibling = siblingPath(path, name);
      if (sibling !== undefined) onSibling?.(sibling);
      return Promise.resolve(sibling === undefined ? null : fileSource(sibling));
    },
  };
}

/** Formats are read out of order, so what comes through a pipe is first copied to a file. */
async function copyOfPipe(argument: string): Promise<string> {
  if (argument === '-' && process.stdin.isTTY)
    throw new CrikitError('io', 'standard input is a terminal; pipe a file into it');
  const stream = argument === '-' ? process.stdin : createReadStream(argument);
  return writeTemporary(async (sink) => {
    for await (const chunk of stream) await sink.write(chunk as Buffer);
  });
}

/** Opens a file, a named pipe, or `-` for standard input. */
export async function openInput(argument: string): Promise<Input> {
  const path = argument === '-' || statOf(argument)?.isFIFO() ? await copyOfPipe(argument) : argument;
  return {
    path,
    source: fileSource(path),
    options: { ...placeOf(path), ...reportAbout(labelOf(argument)), signal: interruptible },
  };
}

/** Every file below a folder, as the names that lead to it. Links are followed, but no folder is entered twice. */
export function filesBelow(
  folder: string,
  excluded: string | undefined,
  onError: (error: unknown) => void,
): string[][] {
  const entered = new Set(excluded !== undefined && existsSync(excluded) ? [realpathSync(excluded)] : []);
  const visit = (parts: string[]): string[][] => {
    const path = join(folder, ...parts);
    const stats = statOf(path);
    if (!stats?.isDirectory()) return stats?.isFile() ? [parts] : [];
    try {
      const real = withIoErrors('read', path, () => realpathSync(path));
      if (entered.has(real) && parts.length > 0) return [];
      entered.add(real);
      return namesIn(path).flatMap((name) => visit([...parts, name]));
    } catch (error) {
      onError(error);
      return [];
    }
  };
  return visit([]);
}
