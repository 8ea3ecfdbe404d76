import { type ByteSource, type Container, CrikitError, LIMITS } from '@crikit/core';
import type { OpenOptions } from '../format.js';

/** The error for a tree that is too deep or too large. Going on through it would only meet the same again. */
export class TreeLimitError extends CrikitError {}

/** Any file may hold this much, since a small one may well have thousands of slots for one placeholder. */
const LEAST_BYTES = 2 ** 30;

/** What one file's tree of containers may still hold. */
export class Budget {
  #entries = 0;
  #bytes = 0;

  private constructor(private readonly mostBytes: number) {}

  /** That of a file, which with its companions has just been opened. */
  static async of(file: ByteSource, { companions = [] }: Container, find: OpenOptions['findSibling']): Promise<Budget> {
    let { size } = file;
    for (const name of companions) size += (await find?.(name))?.size ?? 0;
    return new Budget(Math.max(LEAST_BYTES, size * LIMITS.expansion));
  }

  /** Counts a container's entries. Throws if the tree is then past a limit. */
  spend({ entries, format }: Container, depth: number): void {
    const check = (what: string, value: number, limit: number): void => {
      if (value > limit)
        throw new TreeLimitError('limit', `${what} is ${value}, over the limit of ${limit}`, { format });
    };
    for (const { source } of entries) this.#bytes += source?.size ?? 0;
    check('the depth of nested containers', depth, LIMITS.nesting);
    check('the number of entries in the tree', (this.#entries += entries.length), LIMITS.treeEntries);
    check('the number of bytes in the tree', this.#bytes, this.mostBytes);
  }
}
