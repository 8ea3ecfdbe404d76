import {
  alignUp,
  type ByteInput,
  type ByteSink,
  type ByteSource,
  checkLimit,
  checkReplaceable,
  type Container,
  CrikitError,
  type Entry,
  hasSignature,
  LIMITS,
  type PackPlan,
  readWithSchema,
  sliceSource,
  type TaskOptions,
  toSource,
  viewOf,
} from '@crikit/core';
import { checkedSource, copyWithProgress, editing, MEND_FIRST, type Movable, rearrange } from '@crikit/core/internal';
import { CriAcx } from '@crikit/parsers/cri_acx';

const FORMAT = 'acx';
const HEADER_BYTES = 8;
const RECORD_BYTES = 8;
/** The player reads headers in words. An archive whose entries are all aligned to more keeps that, up to a sector. */
const [LEAST_ALIGNMENT, GREATEST_ALIGNMENT] = [4, 2048];

const indexSize = (count: number): number => HEADER_BYTES + RECORD_BYTES * count;

/** An archive with some entries changed, and its index to match. */
function rewrite(source: ByteSource, items: readonly Movable[], alignment: number): ByteSource {
  const index = new Uint8Array(indexSize(items.length));
  const placed = rearrange(source, [{ offset: 0, size: index.length, content: toSource(index) }, ...items], alignment);
  checkLimit('the size of the archive', placed.source.size, 0xffffffff, { format: FORMAT });
  const view = viewOf(index);
  view.setUint32(4, items.length);
  for (const [at, { size, content }] of items.entries()) {
    view.setUint32(indexSize(at), placed.offsets[at + 1]);
    view.setUint32(indexSize(at) + 4, content?.size ?? size);
  }
  return placed.source;
}

/** Opens an ACX as a container of its sounds, which have no names. */
export async function openAcx(input: ByteInput): Promise<Container> {
  const source = checkedSource(input);
  const where = { format: FORMAT };
  const { numEntries } = readWithSchema(
    await source.read(0, HEADER_BYTES),
    where,
    (stream) => new CriAcx.ArchiveHeader(stream),
  );
  const records = readWithSchema(
    await source.read(0, indexSize(numEntries)),
    where,
    (stream) => new CriAcx(stream).entries,
  );
  const entries = records.map(({ ofsBody, lenBody }, index): Entry => {
    const missing = ofsBody + lenBody - source.size;
    const reason =
      ofsBody < indexSize(numEntries)
        ? `entry ${index} starts inside the index`
        : missing > 0
          ? `entry ${index} runs ${missing} bytes past the end of the archive`
          : null;
    const damage =
      lenBody > 0 && reason ? new CrikitError(missing > 0 ? 'truncated' : 'malformed', reason, where) : undefined;
    return {
      index,
      name: null,
      offset: ofsBody,
      source: lenBody > 0 ? sliceSource(source, ofsBody, lenBody) : null,
      damage,
    };
  });
  const offsetBits = entries.reduce(
    (bits, entry) => (entry.source ? bits | (entry.offset ?? 0) : bits),
    GREATEST_ALIGNMENT,
  );
  const alignment = offsetBits & -offsetBits;

  function edit(changes: ReadonlyMap<number, ByteSource>): ByteSource {
    checkReplaceable(entries, changes, FORMAT, MEND_FIRST);
    const items = entries.map(({ index, offset = 0, source: old, damage }) => {
      const content = changes.get(index);
      return content && (!old || damage)
        ? { offset: source.size, size: 0, content }
        : { offset, size: old?.size ?? 0, content };
    });
    return changes.size === 0 ? source : rewrite(source, items, Math.max(alignment, LEAST_ALIGNMENT));
  }
  const editable = editing((changes) => new Promise((resolve) => resolve({ source: edit(changes) })));
  return { kind: 'container', format: FORMAT, details: { alignment }, entries, ...editable };
}

/** Writes a new ACX. */
export async function packAcx({ entries }: PackPlan, sink: ByteSink, options: TaskOptions = {}): Promise<void> {
  checkLimit('the number of entries', entries.length, LIMITS.entries, { format: FORMAT });
  for (const { source, fileName } of entries) {
    const head = await source?.read(0, 4);
    // With no signature of its own, the archive would not even be recognised.
    if (fileName && head?.length && !hasSignature(head, '\x80\0') && !hasSignature(head, 'OggS'))
      throw new CrikitError('unsupported', `${fileName} is not ADX`, {
        format: FORMAT,
        hint: { code: 'encode-first' },
      });
  }
  const offset = alignUp(indexSize(entries.length), LEAST_ALIGNMENT);
  const items = entries.map(({ source }) => ({ offset, size: 0, content: source ?? undefined }));
  await copyWithProgress(rewrite(toSource(new Uint8Array(offset)), items, LEAST_ALIGNMENT), sink, options);
}
