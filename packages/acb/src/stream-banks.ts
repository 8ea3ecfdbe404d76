import { type ByteInput, CrikitError, hasSignature, type ReportOptions, toSource } from '@crikit/core';
import { readWaves, type Wave } from './awb.js';
import { FORMAT, type UtfRow, UtfTable } from './utf-table.js';

/** The options for opening an ACB. */
export interface AcbOptions extends ReportOptions {
  /** The ACB's own file name. Its AWB is looked for under the same one first. */
  name?: string;
  /** Finds a file that lies beside the ACB, by a bare name such as `music.awb`. Gives null if there is none. */
  findSibling?: (name: string) => Promise<ByteInput | null>;
}

const SUFFIXES = ['.awb', '_streamfiles.awb', '_STR.awb'];

/** The names that the bank gives its streamed AWBs, by port. Older banks have one, and only a hash of it. */
export async function streamBankNames(header: UtfRow): Promise<string[]> {
  const span = header.span('StreamAwbHash');
  if (!span || !hasSignature(await span.source.read(0, 4), '@UTF')) return [];
  const table = await UtfTable.read(span);
  return Array.from(table.rows(), (row) => row.text('Name') ?? '');
}

/**
 * Finds and opens the AWB of one port. Gives the name that it was looked for under if it is not there.
 *
 * @param stems The names to try, without an extension. They come from the file, so they are never used as paths.
 */
export async function openStreamBank(stems: readonly string[], options: AcbOptions): Promise<Wave[] | string> {
  const bare = stems.map((stem) => stem.replace(/^.*[/\\]/s, '')).filter((stem) => stem !== '');
  const names = [...new Set(SUFFIXES.flatMap((suffix) => bare.map((stem) => stem + suffix)))];
  for (const name of names) {
    const found = await options.findSibling?.(name);
    if (!found) continue;
    try {
      return (await readWaves(toSource(found))).waves;
    } catch (error) {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      options.onWarning?.(new CrikitError(error.code, `${name} cannot be read: ${error.reason}`, { format: FORMAT }));
    }
  }
  return names.at(0) ?? 'the AWB';
}
