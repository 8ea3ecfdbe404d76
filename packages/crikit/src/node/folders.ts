import { lstatSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type ByteSource, copySource, CrikitError, type Writer } from '@crikit/core';
import { A_STRING, AN_OBJECT, checkArgument, checkOptions, listOf } from '@crikit/core/internal';
import { fileSource, withIoErrors } from '@crikit/core/node';
import { checkStaysIn, leadsInto, readablePath, toDiskPath, writeFileSet } from '@crikit/core/node/internal';
import type { Folder } from '../editing/pack.js';
import { filesBelow, pathBelow } from '../tree/walk.js';
import { openPath } from './disk.js';

/**
 * A folder on disk, as {@link pack} takes it.
 *
 * @param options `excluded` has the paths of files to leave out, such as the one that is to be written.
 */
export async function readFolder(path: string, options: { excluded?: readonly string[] } = {}): Promise<Folder> {
  checkOptions(options, { excluded: listOf(A_STRING) });
  const root = openPath(path);
  if (!root.isFolder) throw new CrikitError('io', `cannot read ${readablePath(path)}: it is not a folder`);
  // This says why, if the folder cannot be listed.
  await root.children();
  const [paths, excluded] = [new Map<string, string>(), (options.excluded ?? []).map((one) => resolve(one))];
  for (const file of await filesBelow(root))
    if (file.location && !excluded.includes(resolve(file.location))) paths.set(pathBelow(root, file), file.location);
  return {
    names: [...paths.keys()].filter((name) => !name.includes('/')),
    below: [...paths.keys()].filter((name) => name.includes('/')),
    open(name) {
      const file = paths.get(name) ?? join(path, name);
      if (!withIoErrors('read', file, () => lstatSync(toDiskPath(file), { throwIfNoEntry: false }))) return null;
      const source = fileSource(file);
      if (leadsInto(path, file)) return source;
      throw new CrikitError('io', `cannot read ${readablePath(file)}: it is a link that leads outside the folder`);
    },
  };
}

/** A file of an extraction, or one that {@link apply} or {@link edit} has changed. */
export type FolderFile =
  | { readonly name: string; readonly write: Writer }
  | { readonly node: { readonly path: string; readonly name: string }; readonly source: ByteSource };

/** Writes files into a folder, which is made if need be. All of them appear, whole, or none does. */
export async function writeFolder(
  path: string,
  files: readonly FolderFile[],
  options: { overwrite?: boolean } = {},
): Promise<void> {
  checkArgument('path', path, A_STRING);
  checkArgument('files', files, listOf(AN_OBJECT));
  checkOptions(options);
  const placed = files.map((file) => {
    const name = 'node' in file ? file.node.path || file.node.name : file.name;
    if (name.split(/[/\\]/).some((step) => step === '' || step === '..'))
      throw new CrikitError('argument', `${JSON.stringify(name)} is not a path inside a folder`);
    checkStaysIn(path, join(path, name));
    const write: Writer = 'node' in file ? (sink) => copySource(file.source, sink) : file.write;
    return { path: join(path, name), write, source: 'node' in file ? file.source : undefined };
  });
  await writeFileSet(placed, options);
}
