import { type ByteSource, CrikitError, readWindows, type ReportOptions } from '@crikit/core';
import { toggleUtfMask } from '@crikit/utf';
import type { CpkIndex } from './cpk-index.js';
import { FORMAT, type SectionKind } from './sections.js';
import { type Planned, storedBytesOf } from './stored-files.js';

const MULTIPLIER = 769;
const TABLE_STARTS: Partial<Record<SectionKind, number>> = { Toc: 0xdeadbeef, Itoc: 0xbeefcaed, Gtoc: 0x00beef80 };

/** What the columns called CRC hold, which is no CRC. A file's is over its stored bytes. */
export async function checksumOf(source: ByteSource, start = 0): Promise<number> {
  let sum = start | 0;
  for await (const window of readWindows(source))
    for (let at = 0; at < window.length; at++) sum = (Math.imul(sum, MULTIPLIER) + window[at]) | 0;
  return ~(sum || 1) >>> 0;
}

/** A table's is over its bytes without the mask. */
export function tableChecksumOf(kind: SectionKind, table: ByteSource, isMasked: boolean): Promise<number> {
  return checksumOf(isMasked ? toggleUtfMask(table) : table, TABLE_STARTS[kind]);
}

export function warnOfChecksums(subject: string, { onWarning }: ReportOptions): void {
  const reason = `${subject} of a kind that crikit does not know, and is left as it was, so a game that checks it refuses the archive`;
  onWarning?.(new CrikitError('unsupported', reason, { format: FORMAT }));
}

export const hasChecksums = ({ files }: CpkIndex): boolean => files.some(({ checksum }) => checksum);

/** Gives the changed files their checksums, if the archive has any, and if another file's shows that ours are its kind. */
export async function addChecksums(index: CpkIndex, files: readonly Planned[], options: ReportOptions): Promise<void> {
  if (!files.some(({ stored }) => stored) || !hasChecksums(index)) return;
  const others = files.flatMap(({ was, stored }) => (was?.storedSize && !stored ? was : []));
  const sample = others.sort((a, b) => a.storedSize - b.storedSize).at(0);
  const isKnown = sample
    ? sample.checksum === (await checksumOf(storedBytesOf(index, sample)))
    : !index.facts.integer('CrcMode');
  if (!isKnown) warnOfChecksums("each changed file's checksum is", options);
  else for (const file of files) if (file.stored) file.checksum = await checksumOf(file.stored);
}
