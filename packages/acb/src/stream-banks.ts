import { type ByteInput, type ByteSource, CrikitError, hasSignature, type ReportOptions, toSource } from '@crikit/core';
import { readWaves, type Wave } from './awb.js';
import { type BankMarks, FolderIndex, hasMarks } from './folder-index.js';
import { FORMAT, type UtfRow, UtfTable } from './utf-table.js';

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

/** What an ACB says of one of its streamed AWBs. */
export interface StreamBankFacts extends BankMarks {
  name?: string;
}

/** An AWB that was found. */
export interface StreamBank {
  name: string;
  waves: Wave[];
}

const SUFFIXES = ['', '_streamfiles', '_STR'];
const MAX_MARK_BYTES = 4 << 20;

async function bytesOf(row: UtfRow, column: string): Promise<Uint8Array | undefined> {
  const bytes = await row.span(column)?.source.read(0, MAX_MARK_BYTES);
  return bytes?.some((byte) => byte !== 0) ? bytes : undefined;
}

/** A column that older banks have once, and newer ones as a table with a row for each port. */
async function byPort(header: UtfRow, column: string, inner: string): Promise<{ bytes?: Uint8Array; name?: string }[]> {
  const span = header.span(column);
  if (!span || !hasSignature(await span.source.read(0, 4), '@UTF')) return [{ bytes: await bytesOf(header, column) }];
  const rows = [];
  for (const row of (await UtfTable.read(span)).rows())
    rows.push({ bytes: await bytesOf(row, inner), name: row.text('Name') });
  return rows;
}

/** What a bank says of its streamed AWBs, by port. */
export async function streamBankFacts(header: UtfRow): Promise<StreamBankFacts[]> {
  const indexes = await byPort(header, 'StreamAwbAfs2Header', 'Header');
  const hashes = await byPort(header, 'StreamAwbHash', 'Hash');
  return hashes.map(({ bytes, name }, port) => ({ name, hash: bytes, index: indexes.at(port)?.bytes }));
}

/** Tries the files beside an ACB, and remembers those that are AWBs. */
class Search {
  readonly found = new Map<string, StreamBank & { source: ByteSource }>();

  constructor(private readonly options: AcbOptions) {}

  /** @param isNamed Whether the file has the AWB's own name, so that it is worth a warning if it is none. */
  async open(name: string, isNamed: boolean): Promise<(StreamBank & { source: ByteSource }) | undefined> {
    const input = this.found.has(name) ? null : await this.options.findSibling?.(name);
    if (!input) return this.found.get(name);
    try {
      const source = toSource(input);
      this.found.set(name, { name, source, waves: (await readWaves(source)).waves });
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
 * Finds and opens the AWB of one port: by its name, by that name with any extension, and last by its content. Gives
 * the name that it was looked for under if it is not there.
 *
 * @param stems The names to try, without an extension. They come from the file, so they are never used as paths.
 */
export async function openStreamBank(
  stems: readonly string[],
  marks: BankMarks,
  options: AcbOptions,
): Promise<StreamBank | string> {
  const bare = stems.map((stem) => stem.replace(/^.*[/\\]/s, '')).filter((stem) => stem !== '');
  const wanted = [...new Set(SUFFIXES.flatMap((suffix) => bare.map((stem) => stem + suffix)))];
  const search = new Search(options);
  for (const stem of wanted) {
    const bank = await search.open(`${stem}.awb`, true);
    // Hashing would read all of it, which the right name makes needless.
    if (bank && (!marks.index || (await hasMarks(bank.source, { index: marks.index })))) return bank;
  }

  const folder = await FolderIndex.of(options);
  for (const name of wanted.flatMap((stem) => folder.namesWithStem(stem))) await search.open(name, false);
  const alike = [...search.found.values()];
  for (const bank of alike.length > 1 ? alike : []) if (await hasMarks(bank.source, marks)) return bank;
  // Other tools edit an AWB and leave the ACB's marks stale, so the name counts for more than they do.
  if (alike.length > 0) return alike[0];

  const name = await folder.nameWithMarks(marks);
  return (
    (name === undefined ? undefined : await search.open(name, false)) ??
    (wanted.length > 0 ? `${wanted[0]}.awb` : 'the AWB')
  );
}
