import { type ByteSource, plural } from '@crikit/core';
import type { Breach } from '@crikit/core/internal';
import type { UtfTable } from '@crikit/utf';
import { checksumOf, hasChecksums } from './checksums.js';
import { type Listed, readIndex } from './cpk-index.js';
import { labelOf, storedBytesOf } from './stored-files.js';

const REMEDY = 'Make the change again from the original archive.';

/** An archive's tables, the header first. */
export async function tablesOf(source: ByteSource): Promise<UtfTable[]> {
  const { header, sections } = await readIndex(source);
  return [header, ...Object.values(sections)].map(({ table }) => table);
}

function breachOf(files: readonly Listed[], fault: string, effect: string): Breach[] {
  if (files.length === 0) return [];
  const others = files.length > 1 ? `, as with ${plural(files.length - 1, 'other file')}` : '';
  return [{ rule: null, severity: 'warning', fault: `${labelOf(files[0])} ${fault}${others}`, effect, remedy: REMEDY }];
}

/** What other tools leave wrong in an archive that still opens. */
export async function checkCpk(source: ByteSource): Promise<Breach[]> {
  const archive = await readIndex(source);
  const { files, alignment } = archive;
  const unsummed: Listed[] = [];
  for (const file of hasChecksums(archive) ? files : [])
    if (file.checksum !== (await checksumOf(storedBytesOf(archive, file)))) unsummed.push(file);
  const unaligned = files.filter(({ offset, storedSize }) => storedSize > 0 && offset % alignment !== 0);
  return [
    ...breachOf(
      unaligned,
      `does not start on a multiple of ${alignment}`,
      'a game that reads whole sectors may fail on it',
    ),
    // If none is right, they are of another kind.
    ...breachOf(
      unsummed.length < files.length ? unsummed : [],
      'has a wrong checksum',
      'a game that checks it refuses the file',
    ),
  ];
}
