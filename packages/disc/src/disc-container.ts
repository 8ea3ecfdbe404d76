import {
  type ByteSource,
  checkLimit,
  type Container,
  CrikitError,
  type Edited,
  type Entry,
  type JsonObject,
  LIMITS,
  type TaskOptions,
} from '@crikit/core';
import { type Breach, editing } from '@crikit/core/internal';

/** A file on a disc. */
export interface DiscFile {
  path: string;
  source: ByteSource;
  /** Where it starts, at 2,048 bytes for each sector. */
  start: number;
  /** Where that is in the image's own bytes, if they have it in one piece. */
  offset?: number;
  damage?: CrikitError;
  /** Why it cannot be replaced, if it cannot. */
  fixed?: string;
}

/** What each kind of disc supplies. */
export interface Disc<File extends DiscFile> {
  format: string;
  details: JsonObject;
  files: readonly File[];
  edit: (changes: ReadonlyMap<File, ByteSource>, options: TaskOptions) => Promise<Edited>;
  check?: (options: TaskOptions) => Promise<Breach[]>;
}

/** Deeper than any disc, and shallow enough that paths stay short. */
export const MAX_DEPTH = 64;
export const MAX_DIRECTORY_BYTES = 64 << 20;
const LISTED_MOVES = 200;

const discs = new WeakMap<Container, Pick<Disc<DiscFile>, 'files' | 'check'>>();

export function checkFileCount(count: number, format: string): void {
  checkLimit('the number of files and folders', count, LIMITS.entries, { format });
}

/** The error for a file of which the image has only `source`. */
export function cutOff(path: string, source: ByteSource, size: number, format: string): CrikitError | undefined {
  if (source.size >= size) return undefined;
  const fault =
    source.size > 0 ? `is cut short: the image has ${source.size} of its ${size} bytes` : 'lies outside the image';
  return new CrikitError('truncated', `${path} ${fault}`, { format });
}

export function discContainer<File extends DiscFile>(
  disc: Disc<File>,
  own: ByteSource,
  more: Partial<Container> = {},
): Container {
  const { format, details, files } = disc;
  const entries = files.map(({ path, source, start, offset, damage }, index): Entry => ({
    index,
    name: path,
    source,
    offset,
    damage,
    details: { sector: Math.floor(start / 2048) },
  }));
  async function edit(changes: ReadonlyMap<number, ByteSource>, options: TaskOptions = {}): Promise<Edited> {
    const byFile = new Map<File, ByteSource>();
    for (const [index, source] of changes) {
      if (!(index in files)) throw new CrikitError('argument', `there is no entry ${index}`, { format });
      const file = files[index];
      if (file.damage) throw file.damage;
      if (file.fixed)
        throw new CrikitError('unsupported', `${file.path} cannot be replaced, since ${file.fixed}`, { format });
      checkLimit(`the size of ${file.path}`, source.size, 2 ** 32 - 2048, { format });
      byFile.set(file, source);
    }
    return byFile.size > 0 ? disc.edit(byFile, options) : { source: own };
  }
  const container: Container = { kind: 'container', format, details, entries, ...editing(edit), ...more };
  discs.set(container, disc);
  return container;
}

/** What other tools leave wrong in an opened image. */
export const checkDisc = async (container: Container, options: TaskOptions): Promise<Breach[]> =>
  (await discs.get(container)?.check?.(options)) ?? [];

/** The files of an opened image that do not start where they did in an original. */
export function movedFiles(container: Container, original: Container): string[] {
  const before = new Map(discs.get(original)?.files.map((file) => [file.path, file]));
  const moves = (discs.get(container)?.files ?? []).flatMap(({ path, start, source }) => {
    const old = before.get(path);
    if (!old || old.start === start || old.source.size === 0 || source.size === 0) return [];
    return `${path} has moved from sector ${Math.floor(old.start / 2048)} to ${Math.floor(start / 2048)}`;
  });
  return moves.length > LISTED_MOVES
    ? [...moves.slice(0, LISTED_MOVES), `${moves.length - LISTED_MOVES} more files have moved`]
    : moves;
}
