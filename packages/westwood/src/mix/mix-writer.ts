import {
  type ByteSource,
  checkLimit,
  concatBytes,
  concatSources,
  CrikitError,
  placeItems,
  readWindows,
  toSource,
  viewOf,
} from '@crikit/core';
import { assemble } from '@crikit/core/internal';
import { indexCipher } from './mix-cipher.js';
import { FORMAT } from './mix-names.js';
import { type MixModel } from './mix-reader.js';
import { CHECKSUM_BYTES, indexBytes } from './mix-signature.js';

const MAX_ENTRIES = 0xffff;

function headerBytes(
  { flags, keySource, indexPadding, entries }: MixModel,
  offsets: readonly number[],
  bodySize: number,
): Uint8Array {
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
  return concatBytes([prefix, keySource, indexCipher(keySource).encrypt(concatBytes([index, padding]))]);
}

/** The checksum of the bodies, worked out when it is first read. */
function checksumOf(bodies: ByteSource): ByteSource {
  let digest: Promise<ByteSource> | undefined;
  async function hashBodies(): Promise<ByteSource> {
    const hash = (await import('@noble/hashes/legacy')).sha1.create();
    for await (const window of readWindows(bodies)) hash.update(window);
    return toSource(hash.digest());
  }
  return {
    size: CHECKSUM_BYTES,
    read: async (offset, length) => (await (digest ??= hashBodies())).read(offset, length),
  };
}

/** Lays an archive out. Entries stay where they were for as long as they fit there, and the checksum is made afresh. */
export async function layOut(model: MixModel): Promise<ByteSource> {
  const { entries, filler } = model;
  if (entries.length === 0)
    throw new CrikitError('argument', 'an archive needs at least one entry', { format: FORMAT });
  checkLimit('the number of entries', entries.length, MAX_ENTRIES, { format: FORMAT });
  const places = await placeItems(entries, 0, 1);
  const pieces = entries.map((entry) => ({ offset: places.get(entry) ?? 0, source: entry.source }));
  const bodySize = pieces.reduce((most, { offset, source }) => Math.max(most, offset + source.size), model.bodySize);
  checkLimit('the size of the entries', bodySize, 0xffffffff, { format: FORMAT });
  const offsets = pieces.map(({ offset }) => offset);
  const bodies = assemble(bodySize, pieces, filler);
  const checksum = (model.flags ?? 0) & 1 ? [checksumOf(bodies)] : [];
  const tailStart = model.bodySize + CHECKSUM_BYTES * checksum.length;
  const tail = filler.map(({ offset, source }) => ({ offset: offset - tailStart, source }));
  return concatSources([
    toSource(headerBytes(model, offsets, bodySize)),
    bodies,
    ...checksum,
    assemble(model.restSize - tailStart, [], tail),
  ]);
}
