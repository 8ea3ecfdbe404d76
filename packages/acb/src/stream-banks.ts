import { alignUp, type ByteInput, CrikitError, type ReportOptions } from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { readWaves, type WaveFile } from './awb.js';
import { FolderIndex, hasMarks } from './folder-index.js';
import { type BankMarks, copiedIndex } from './marks.js';
import { FORMAT } from './tables.js';

/** The options for opening an ACB. */
export interface AcbOptions extends ReportOptions {
  /** The ACB's own file name. Its AWB is looked for under the same one first. */
  name?: string;
  /** Finds a file that lies beside the ACB, by a bare name such as `music.awb`. Gives null if there is none. */
  findSibling?: (name: string) => Promise<ByteInput | null>;
  /**
   * Gives the names of all the files beside the ACB, so that an AWB of any name is found by its index or its hash. Give
   * the same array for every bank of a folder, and the folder is searched only once.
   */
  listSiblings?: () => Promise<readonly string[]>;
}

/** An AWB that was found. */
interface StreamBank {
  name: string;
  file: WaveFile;
}

const SUFFIXES = ['', '_streamfiles', '_STR'];

/**
 * The names that an AWB may have, without an extension. A bank that was renamed has its AWBs renamed with it.
 *
 * @param stated The name that the bank gives it.
 */
export function stemsFor(fileName: string, bankName: string, stated: string, isOnlyOne: boolean): string[] {
  const ownStem = fileName.replace(/(?:\.acb)?\.\w+$/i, '');
  const isNamedAfterBank = ownStem !== '' && bankName !== '' && stated.startsWith(bankName);
  return [
    ...(isOnlyOne ? [ownStem] : []),
    ...(isNamedAfterBank ? [ownStem + stated.slice(bankName.length)] : []),
    stated,
  ];
}

/**
 * Whether an AWB is another bank's. Its index also differs from the ACB's copy after other tools have edited it, but then
 * it has the same ids and subkey, and some wave has kept its size.
 */
export async function isForeign({ index }: WaveFile, marks: BankMarks): Promise<boolean> {
  const copy = await copiedIndex(marks.index);
  if (!copy || !index) return false;
  const { waves, header } = index;
  const hasSameIds = waves.length === copy.waves.length && waves.every(({ id }, at) => id === copy.waves[at].id);
  // Some tools pad each wave.
  const hasKeptOne = (): boolean =>
    waves.some(({ size }, at) => size >= copy.waves[at].size && size <= alignUp(copy.waves[at].size, header.alignment));
  return !hasSameIds || header.subkey !== copy.header.subkey || (waves.length > 1 && !hasKeptOne());
}

/** Tries the files beside an ACB, and remembers those that are AWBs. */
class Search {
  readonly found = new Map<string, StreamBank>();

  constructor(private readonly options: AcbOptions) {}

  /** @param isNamed Whether the file has the AWB's own name, so that it is worth a warning if it is none. */
  async open(name: string, isNamed: boolean): Promise<StreamBank | undefined> {
    const input = this.found.has(name) ? null : await this.options.findSibling?.(name);
    if (!input) return this.found.get(name);
    try {
      this.found.set(name, { name, file: await readWaves(checkedSource(input)) });
    } catch (error) {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      if (isNamed)
        this.options.onWarning?.(
          new CrikitError(error.code, `${name} cannot be read: ${error.reason}`, { format: FORMAT }),
        );
    }
    return this.found.get(name);
  }
}

/**
 * Finds and opens the AWB of one port: by its name, by that name with any extension, and last by its content. If it
 * is not there, it has only the name that it was looked for under.
 *
 * @param stems The names to try, without an extension. They come from the file, so they are never used as paths.
 */
export async function openStreamBank(
  stems: readonly string[],
  marks: BankMarks,
  options: AcbOptions,
): Promise<StreamBank | { name: string }> {
  const bare = stems.map((stem) => stem.replace(/^.*[/\\]/s, '')).filter((stem) => stem !== '');
  const wanted = [...new Set(SUFFIXES.flatMap((suffix) => bare.map((stem) => stem + suffix)))];
  const search = new Search(options);
  for (const stem of wanted) {
    const bank = await search.open(`${stem}.awb`, true);
    // Hashing would read all of it, which the right name makes needless.
    if (bank && (!marks.index || (await hasMarks(bank.file.source, { index: marks.index })))) return bank;
  }

  const folder = await FolderIndex.of(options);
  for (const name of wanted.flatMap((stem) => folder.namesWithStem(stem))) await search.open(name, false);
  const alike = [...search.found.values()];
  for (const bank of alike.length > 1 ? alike : []) if (await hasMarks(bank.file.source, marks)) return bank;
  // Other tools edit an AWB and leave the ACB's marks stale, so the name counts for more than they do.
  if (alike.length > 0) return alike[0];

  const name = await folder.nameWithMarks(marks);
  return (
    (name === undefined ? undefined : await search.open(name, false)) ?? {
      name: wanted.length > 0 ? `${wanted[0]}.awb` : 'the AWB',
    }
  );
}
