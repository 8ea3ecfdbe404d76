import { CrikitError } from '../errors.js';
import { readablePath } from './disk-paths.js';

const CAUSES: Partial<Record<string, string>> = {
  EACCES: 'permission denied',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'something of that name is in the way',
  EFBIG: 'the file is too large for this disk',
  EISDIR: 'it is a folder',
  ELOOP: 'its links go round in a circle',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'there is no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'part of the path is not a folder',
  EPERM: 'permission denied',
  EPIPE: 'the pipe was closed',
  EROFS: 'the disk is read-only',
};

/** Puts a system error in plain words. Any other error is returned as it is. */
export function toIoError(action: 'read' | 'write', path: string, cause: unknown): Error {
  const { code, syscall, message } = cause as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined) return cause as Error;
  return new CrikitError('io', `cannot ${action} ${readablePath(path)}: ${CAUSES[code] ?? message}`, { cause });
}

/** Runs file-system calls, and throws their failure as an `io` error that names the path and the cause. @internal */
export function withIoErrors<T>(action: 'read' | 'write', path: string, calls: () => T): T {
  try {
    return calls();
  } catch (cause) {
    throw toIoError(action, path, cause);
  }
}
