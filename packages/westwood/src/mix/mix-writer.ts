import {
  type ByteSink,
  checkLimit,
  checkpoint,
  concatBytes,
  CrikitError,
  placeItems,
  type TaskOptions,
  viewOf,
  writePieces,
} from '@crikit/core';
import { indexCipher } from './mix-cipher.js';
import { FORMAT } from './mix-names.js';
import { CHECKSUM_BYTES, indexBytes, type MixModel } from './mix-reader.js';

const MAX_ENTRIES = 0xffff;

async function headerBytes(
  { flags, keySource, indexPadding, entries }: MixModel,
  offsets: readonly number[],
  bodySize: number,
): Promise<Uint8Array> {
  const index = new Uint8Array(indexBytes(entries.length));
  const view = viewOf(index);
  view.setUint16(0, entries.length, true);
  view.setUint32(2, bodySize, true);
  entries.forEach(({ id, source }, at) => {
    [id, offsets[at], source.size].forEach((value, field) => view.setUint32(indexBytes(at) + 4 * field, value, true));
  });
  if (flags === null) return index;
  const prefix = Uint8Array.of(0, 0, flags, 0);
  if (!keySource) return concatBytes([prefix, index]);
  const padding = indexPadding.subarray(0, -index.length & 7);
  return concatBytes([prefix, keySource, (await indexCipher(keySource)).encrypt(concatBytes([index, padding]))]);
}

/** Writes an archive. Entries stay where they were for as long as they fit there, and the checksum is made afresh. */
export async function writeModel(model: MixModel, sink: ByteSink, options: TaskOptions): Promise<void> {
  const { entries, filler } = model;
  if (entries.length === 0)
    throw new CrikitError('argument', 'an archive needs at least one entry', { format: FORMAT });
  checkLimit('the number of entries', entries.length, MAX_ENTRIES, { format: FORMAT });
  const places = await placeItems(entries, 0, 1);
  const pieces = entries.map((entry) => ({ offset: places.get(entry) ?? 0, source: entry.source }));
  const bodySize = pieces.reduce((most, { offset, source }) => Math.max(most, offset + source.size), model.bodySize);
  checkLimit('the size of the entries', bodySize, 0xffffffff, { format: FORMAT });
  await sink.write(
    await headerBytes(
      model,
      pieces.map(({ offset }) => offset),
      bodySize,
    ),
  );

  const hash = (model.flags ?? 0) & 1 ? (await import('@noble/hashes/legacy')).sha1.create() : null;
  const bodySink: ByteSink = {
    write(bytes) {
      hash?.update(bytes);
      return sink.write(bytes);
    },
  };
  await writePieces(bodySink, bodySize, pieces, filler, (fraction) => checkpoint(options, fraction));
  if (hash) await sink.write(hash.digest());

  const tailStart = model.bodySize + (hash ? CHECKSUM_BYTES : 0);
  const tail = filler.map(({ offset, source }) => ({ offset: offset - tailStart, source }));
  await writePieces(sink, model.restSize - tailStart, [], tail, () => Promise.resolve());
}
