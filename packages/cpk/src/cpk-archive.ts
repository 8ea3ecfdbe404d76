import {
  type ByteInput,
  type ByteSource,
  checkReplaceable,
  CrikitError,
  type Entry,
  type JsonObject,
  type TaskOptions,
  type WritableContainer,
} from '@crikit/core';
import { checkedSource, checkOptions, editing } from '@crikit/core/internal';
import { type CpkIndex, type Listed, readIndex } from './cpk-index.js';
import { keptBytesOf, layoutOf } from './cpk-layout.js';
import { rebuild } from './rebuild.js';
import { FORMAT } from './sections.js';
import { compress, isCompressed, labelOf, storedBytesOf, unchanged, unpack } from './stored-files.js';

/** In a browser each read is a round trip, so several are under way together. */
const HEADERS_AT_ONCE = 64;

function toEntry(archive: CpkIndex, file: Listed, id: number | undefined, unpacked?: ByteSource | CrikitError): Entry {
  const { index, path, offset, storedSize } = file;
  const stored = storedBytesOf(archive, file);
  const entry = { index, name: path, id: id?.toString(), source: stored, offset, details: { id } };
  if (stored.size < storedSize) {
    const reason = `${labelOf(file)} runs ${storedSize - stored.size} bytes past the end of the archive`;
    return { ...entry, damage: new CrikitError('truncated', reason, { format: FORMAT, offset }) };
  }
  if (unpacked instanceof CrikitError) return { ...entry, damage: unpacked };
  return unpacked
    ? { ...entry, source: unpacked, offset: undefined, details: { id, compressedSize: storedSize } }
    : entry;
}

async function entriesOf(archive: CpkIndex, { signal }: TaskOptions): Promise<Entry[]> {
  const compressed = archive.files.filter(isCompressed).sort((a, b) => a.offset - b.offset);
  const unpacked = new Map<Listed, ByteSource | CrikitError>();
  for (let at = 0; at < compressed.length; at += HEADERS_AT_ONCE) {
    signal?.throwIfAborted();
    const some = compressed.slice(at, at + HEADERS_AT_ONCE);
    await Promise.all(some.map(async (file) => unpacked.set(file, await unpack(file, storedBytesOf(archive, file)))));
  }
  // Where a game goes by names alone, the ids may all be 0.
  const hasIds = new Set(archive.files.map(({ id }) => id)).size === archive.files.length;
  return archive.files.map((file) => toEntry(archive, file, hasIds ? file.id : undefined, unpacked.get(file)));
}

function detailsOf({ facts, header, sections, alignment, files }: CpkIndex): JsonObject {
  const [version, revision] = [facts.integer('Version'), facts.integer('Revision')];
  return {
    version: version === undefined ? undefined : `${version}.${revision ?? 0}`,
    madeBy: facts.text('Tvers'),
    alignment,
    names: sections.Toc !== undefined,
    ids: sections.Itoc !== undefined,
    groups: sections.Gtoc ? (facts.integer('Groups') ?? 0) : 0,
    dates: sections.Etoc !== undefined,
    masked: header.table.isMasked,
    compressedFiles: files.filter(isCompressed).length,
  };
}

/**
 * Opens a CPK. An entry's name is its path, if the archive has names, and its `id` is its number in decimal. A compressed
 * one is unpacked as it is read, and is compressed again when it is replaced.
 */
export async function openCpk(input: ByteInput, options: TaskOptions = {}): Promise<WritableContainer> {
  checkOptions(options);
  const archive = await readIndex(checkedSource(input));
  const entries = await entriesOf(archive, options);
  for (const damage of archive.damage) options.onWarning?.(damage);
  return {
    kind: 'container',
    format: FORMAT,
    details: detailsOf(archive),
    entries,
    layout: (task = {}) => layoutOf(archive, task),
    kept: () => keptBytesOf(archive),
    ...editing(async (changes, task = {}) => {
      // What the game encrypts is whole, and keeps its bytes.
      checkReplaceable(
        entries.map((entry) => (entry.damage?.code === 'unsupported' ? { ...entry, damage: undefined } : entry)),
        changes,
        FORMAT,
      );
      const files = archive.files.map(unchanged);
      for (const [index, content] of changes) {
        const was = archive.files[index];
        if (entries[index].damage?.code === 'unsupported') {
          const reason = `the game seems to encrypt ${labelOf(was)} itself, and crikit stores the new file without that`;
          task.onWarning?.(new CrikitError('unsupported', reason, { format: FORMAT }));
        }
        const stored = isCompressed(was) ? await compress(content, storedBytesOf(archive, was), task) : content;
        files[index] = { ...files[index], size: content.size, stored };
      }
      return { source: await rebuild(archive, files, task) };
    }),
  };
}
