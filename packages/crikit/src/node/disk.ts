import { existsSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type ByteSource, CrikitError, toSource } from '@crikit/core';
import { A_STRING, checkArgument, checkOptions, listOf } from '@crikit/core/internal';
import { fileSource, withIoErrors } from '@crikit/core/node';
import { FileSource, fromDiskPath, readablePath, toDiskPath } from '@crikit/core/node/internal';
import { sortedByName } from '../tree/file-names.js';
import { type FolderItem, openTree, type TreeFolder, type TreeNode, type TreeOptions } from '../tree/node.js';

/** The options of {@link openPath}. */
export interface OpenPathOptions {
  /** Folders to leave out where they lie inside one that is opened, such as the one that output goes to. */
  excluded?: readonly string[];
  /** The subkey of the bank that the files were cut out of. */
  subkey?: number;
  /** Keys to try on a masked movie that is too short to tell its own. */
  keys?: readonly string[];
}

const statOf = (path: string): Stats => withIoErrors('read', path, () => statSync(toDiskPath(path)));
const realPathOf = (path: string): string => fromDiskPath(realpathSync.native(toDiskPath(path), 'buffer'));

/** Names as bytes take many times the memory, so they are asked for only if one is not UTF-8. */
function namesIn(folder: string): string[] {
  return withIoErrors('read', folder, () => {
    const names = readdirSync(toDiskPath(folder));
    return names.some((name) => name.includes('\ufffd'))
      ? readdirSync(toDiskPath(folder), 'buffer').map(fromDiskPath)
      : names;
  });
}

/** A folder's names as the disk has them, by the names that people and other files know them by. */
interface Listing {
  names: string[];
  onDisk: Map<string, string>;
}

/** Opens paths so that a file which is named has one source, however it is reached, and each folder is listed once. */
class Disk {
  readonly #sources = new Map<string, ByteSource>();
  readonly #listings = new Map<string, Listing>();
  /** Links are followed, but no folder is entered twice. */
  readonly #entered = new Set<string>();

  constructor(private readonly options: OpenPathOptions) {
    checkOptions(options, { excluded: listOf(A_STRING), keys: listOf(A_STRING) });
    for (const path of options.excluded ?? []) if (existsSync(toDiskPath(path))) this.#entered.add(realPathOf(path));
  }

  #source(path: string): ByteSource {
    const source = this.#sources.get(resolve(path)) ?? fileSource(path);
    this.#sources.set(resolve(path), source);
    return source;
  }

  #known(path: string): ByteSource | undefined {
    return this.#sources.size > 0 ? this.#sources.get(resolve(path)) : undefined;
  }

  #listing(folder: string): Listing {
    let listing = this.#listings.get(resolve(folder));
    if (!listing) {
      const found = namesIn(folder);
      const onDisk = new Map<string, string>();
      for (const name of found) onDisk.set(readablePath(name).toLowerCase(), name);
      for (const name of found) onDisk.set(readablePath(name), name);
      this.#listings.set(resolve(folder), (listing = { names: found.map(readablePath), onDisk }));
    }
    return listing;
  }

  #content(path: string): FolderItem['content'] | null {
    try {
      const stats = statOf(path);
      // Reading a pipe or a device that merely lies in a folder could wait for ever.
      if (!stats.isDirectory())
        return stats.isFile() ? (this.#known(path) ?? new FileSource(path, stats)) : toSource(new Uint8Array());
      const real = withIoErrors('read', path, () => realPathOf(path));
      return this.#entered.has(real) ? null : this.#folder(path, real);
    } catch (error) {
      if (error instanceof CrikitError) return error;
      throw error;
    }
  }

  #folder(path: string, real: string): TreeFolder {
    this.#entered.add(real);
    const prefix = join(path, '_').slice(0, -1);
    const items = (): FolderItem[] =>
      sortedByName(namesIn(path), readablePath).flatMap((name) => {
        const location = prefix + name;
        const content = this.#content(location);
        return content ? { name: readablePath(name), location, content } : [];
      });
    return { list: () => new Promise((done) => done(items())) };
  }

  /** Discs often have their names in another case than banks expect, so any will do. */
  #siblings(path: string): TreeOptions {
    const listing = (): Listing => {
      try {
        return this.#listing(dirname(path));
      } catch {
        // A file can be read from a folder that cannot be listed, and then has no siblings.
        return { names: [], onDisk: new Map() };
      }
    };
    return {
      listSiblings: () => Promise.resolve(listing().names),
      findSibling: (name) => {
        const { onDisk } = listing();
        const found = onDisk.get(name) ?? onDisk.get(name.toLowerCase());
        const sibling = found === undefined ? undefined : join(dirname(path), found);
        const isFile = sibling !== undefined && existsSync(toDiskPath(sibling)) && statOf(sibling).isFile();
        return Promise.resolve(isFile ? this.#source(sibling) : null);
      },
    };
  }

  open(path: string): TreeNode {
    checkArgument('path', path, A_STRING);
    const { subkey, keys } = this.options;
    const place = { name: readablePath(basename(resolve(path))), location: path, subkey, keys };
    if (statOf(path).isDirectory())
      return openTree(
        this.#folder(
          path,
          withIoErrors('read', path, () => realPathOf(path)),
        ),
        place,
      );
    return openTree(this.#source(path), { ...place, ...this.#siblings(path) });
  }
}

/** Gives a function that opens paths as {@link openPath} does. Files that lie side by side share one listing of their folder. */
export function openPaths(options: OpenPathOptions = {}): (path: string) => TreeNode {
  const disk = new Disk(options);
  return (path) => disk.open(path);
}

/** Opens a file or a folder as the root of a tree. Each node's `location` is its path, if it has one. */
export function openPath(path: string, options: OpenPathOptions = {}): TreeNode {
  return new Disk(options).open(path);
}
