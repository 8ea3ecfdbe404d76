import {
  type ByteSink,
  type ByteSource,
  checkLimit,
  CrikitError,
  LIMITS,
  type PackEntry,
  type PackPlan,
  type Piece,
  readFiller,
  sameBytes,
  sliceSource,
  type TaskOptions,
} from '@crikit/core';
import { assemble, checkOptions, copyWithProgress, shiftJisOf } from '@crikit/core/internal';
import { checksumOf } from './checksums.js';
import { type CpkIndex, type Listed, readIndex } from './cpk-index.js';
import { PLAIN_BYTES } from './crilayla/code.js';
import { listFiles } from './file-list.js';
import { emptyArchive } from './new-archive.js';
import { rebuild } from './rebuild.js';
import { FORMAT } from './sections.js';
import { compress, isCompressed, type Planned, unchanged, unpack } from './stored-files.js';

/** The original of a compressed file, if all of it unpacks. */
async function unpackWhole(file: Listed, stored: ByteSource): Promise<ByteSource | undefined> {
  const source = await unpack(file, stored);
  if (source instanceof CrikitError) return undefined;
  try {
    // This byte is the last to be unpacked.
    await source.read(PLAIN_BYTES, 1);
    return source;
  } catch (error) {
    if (error instanceof CrikitError && error.code !== 'io') return undefined;
    throw error;
  }
}

/** Fills an archive that has only its tables with the files that are as they were. */
class Refill {
  readonly pieces: Piece[] = [];
  readonly #taken = new Set<Listed>();
  readonly #byOffset = new Map<number, ByteSource>();
  hasLostKeptBytes = false;

  constructor(
    private readonly archive: CpkIndex,
    private readonly kept: ByteSource | undefined,
    private readonly options: TaskOptions,
  ) {}

  #original({ settings }: PackEntry): Listed | null {
    const row = settings?.integer('row', 0, this.archive.files.length - 1);
    const was = row === undefined ? null : this.archive.files[row];
    if (settings && was && this.#taken.has(was)) throw settings.invalid('row', 'left out of a line that was copied');
    if (was) this.#taken.add(was);
    return was;
  }

  #keptBytes({ settings }: PackEntry, was: Listed): ByteSource | undefined {
    const keptAt = settings?.integer('keptAt', 0, Number.MAX_SAFE_INTEGER);
    const bytes = keptAt === undefined ? undefined : this.kept && sliceSource(this.kept, keptAt, was.storedSize);
    this.hasLostKeptBytes ||= keptAt !== undefined && bytes?.size !== was.storedSize;
    return bytes?.size === was.storedSize ? bytes : undefined;
  }

  /** The bytes that can lie in a file's old place with no table any different, if there are such. */
  async #sameStored(
    { source, settings }: PackEntry,
    was: Listed,
    kept: ByteSource | undefined,
  ): Promise<ByteSource | undefined> {
    if (source?.size !== was.size || (settings?.boolean('compress') ?? false) !== isCompressed(was)) return undefined;
    if (isCompressed(was)) {
      const unpacked = kept && (await unpackWhole(was, kept));
      return unpacked && (await sameBytes(unpacked, source)) ? kept : undefined;
    }
    const checksum = settings?.integer('checksum');
    // Files that are alike may have been stored once.
    const twin = this.#byOffset.get(was.offset);
    const isSame =
      was.storedSize === was.size &&
      (checksum === undefined || checksum === (await checksumOf(source))) &&
      (!twin || was.size === 0 || (await sameBytes(twin, source)));
    return isSame ? source : undefined;
  }

  #keep(was: Listed, stored: ByteSource): Planned {
    this.pieces.push({ offset: was.offset, source: stored });
    if (stored.size > 0) this.#byOffset.set(was.offset, stored);
    return unchanged(was);
  }

  /** What an entry comes to. Null if it is gone. */
  async take(entry: PackEntry): Promise<Planned | null> {
    const { source, fileName, settings } = entry;
    const was = this.#original(entry);
    const kept = was ? this.#keptBytes(entry, was) : undefined;
    if (!source && was && kept) {
      // A file that is encrypted or damaged was never extracted.
      if (!(await unpackWhole(was, kept))) return this.#keep(was, kept);
      if (fileName)
        this.options.onWarning?.(new CrikitError('io', `${fileName} is missing, so entry ${was.index} is removed`));
    }
    if (!source) return null;

    const hasNames = this.archive.sections.Toc !== undefined;
    const path = hasNames ? (settings?.string('path') ?? was?.path ?? fileName ?? '') : null;
    const numberInName = hasNames ? undefined : /^\d+(?=\.|$)/.exec(fileName ?? '')?.[0];
    const id =
      settings?.integer('id') ?? (was ? was.id : numberInName === undefined ? undefined : Number(numberInName));
    if (settings && was && id !== was.id)
      throw settings.invalid('id', `${was.id ?? 'left out'} unless "row" is left out`);
    const same = was && (await this.#sameStored(entry, was, kept));
    if (was && same) return { ...this.#keep(was, same), path };
    const stored = settings?.boolean('compress') ? await compress(source, kept, this.options) : source;
    return { was, id, path, size: source.size, stored };
  }
}

/**
 * Writes a CPK. With the settings and the kept bytes of an original, it is that one with the changes, and without any
 * the same byte for byte. Without settings it finds its files by name: each entry's `fileName` is its path.
 */
export async function packCpk(
  { settings, entries, kept }: PackPlan,
  sink: ByteSink,
  options: TaskOptions = {},
): Promise<void> {
  checkOptions(options);
  checkLimit('the number of files', entries.length, LIMITS.entries, { format: FORMAT });
  const size = settings?.integer('size', 0, Number.MAX_SAFE_INTEGER);
  const isUtf8 = entries.some(({ fileName }) =>
    Array.from(fileName?.normalize('NFC') ?? '').some((character) => !shiftJisOf(character)),
  );
  const tables =
    size === undefined ? await emptyArchive(isUtf8) : assemble(size, [], readFiller(settings?.objects('filler')));
  const archive = await readIndex(tables);
  const refill = new Refill(archive, kept, options);
  const files: Planned[] = [];
  for (const entry of entries) {
    options.signal?.throwIfAborted();
    const file = await refill.take(entry);
    if (file) files.push(file);
  }
  if (refill.hasLostKeptBytes) {
    const reason =
      'the bytes that were kept of the compressed files are gone, so those are compressed anew, and any that were not extracted are lost';
    options.onWarning?.(new CrikitError('io', reason, { format: FORMAT }));
  }
  const source = assemble(tables.size, refill.pieces, [{ offset: 0, source: tables }]);
  const list = listFiles(archive, files);
  await copyWithProgress(await rebuild({ ...archive, source }, list.files, options, list.isSorted), sink, options);
}
