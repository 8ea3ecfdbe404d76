import {
  type ByteSource,
  concatSources,
  describeFiller,
  findGaps,
  type JsonObject,
  type Layout,
  type TaskOptions,
} from '@crikit/core';
import { checksumOf, hasChecksums } from './checksums.js';
import type { CpkIndex, Listed } from './cpk-index.js';
import { isCompressed, storedBytesOf } from './stored-files.js';

const isKept = ({ source }: CpkIndex, file: Listed): boolean =>
  isCompressed(file) && file.offset + file.storedSize <= source.size;

/** The compressed files as they are stored. CRI's packer is not ours, so nothing else would give those bytes again. */
export function keptBytesOf(archive: CpkIndex): ByteSource {
  return concatSources(
    archive.files.filter((file) => isKept(archive, file)).map((file) => storedBytesOf(archive, file)),
  );
}

/** The archive's tables go into the settings as they are, so each entry need only say which of their rows it is. */
export async function layoutOf(archive: CpkIndex, options: TaskOptions): Promise<Layout> {
  const { source, files } = archive;
  const entries: JsonObject[] = [];
  const isChecked = hasChecksums(archive);
  let keptBytes = 0;
  for (const file of files) {
    const keptAt = isKept(archive, file) ? (keptBytes += file.storedSize) - file.storedSize : undefined;
    const checksum = isChecked ? await checksumOf(storedBytesOf(archive, file)) : undefined;
    entries.push({
      row: file.index,
      path: file.path ?? undefined,
      id: file.id,
      size: file.size,
      compress: isCompressed(file) || undefined,
      keptAt,
      checksum,
    });
  }
  const gaps = findGaps(
    source,
    files.map(({ offset, storedSize }) => ({ offset, size: storedSize })),
  );
  return { entries, settings: { size: source.size, filler: await describeFiller(gaps, options) } };
}
