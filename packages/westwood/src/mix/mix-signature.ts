// The format has no signature, so a file is told by whether its index makes sense. This reads it by the schema's
// offsets and not by its parser, which would be a third of a program that only detects formats.
import { alignUp, type ByteInput, viewOf } from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import * as MIX from '@crikit/parsers/internal/westwood_mix';
import { CIPHER_BLOCK_BYTES, indexCipher, KEY_SOURCE_BYTES } from './mix-cipher.js';

export const CHECKSUM_BYTES = 20;
const [HAS_CHECKSUM, IS_ENCRYPTED] = [1, 2];
/** A file is taken for a cut-off archive only if at least this many ids are in order. */
const CONVINCING_ENTRIES = 4;

export const indexBytes = (count: number): number => MIX.INDEX_ENTRIES_AT + MIX.ENTRY_BYTES * count;

/** Null for Command & Conquer's header, which has no flags. */
const flagsOf = (head: DataView): number | null =>
  head.getUint16(MIX.PREFIX_ZERO_AT) === 0 ? head.getUint16(MIX.PREFIX_FLAGS_AT, true) : null;

/** Rules out most other files by their first bytes: the first entry must lie inside the stated bodies. */
export function mayBeMix(head: Uint8Array): boolean {
  if (head.length < MIX.PREFIX_KEY_SOURCE_AT + indexBytes(1)) return false;
  const flags = flagsOf(viewOf(head));
  if (flags !== null && flags >= IS_ENCRYPTED) return flags <= (HAS_CHECKSUM | IS_ENCRYPTED);
  const index = viewOf(head.subarray(flags === null ? 0 : MIX.PREFIX_KEY_SOURCE_AT));
  return (
    index.getUint16(MIX.INDEX_HEADER_NUM_ENTRIES_AT) > 0 &&
    index.getUint32(indexBytes(0) + MIX.ENTRY_OFS_BODY_AT, true) <=
      index.getUint32(MIX.INDEX_HEADER_LEN_BODIES_AT, true)
  );
}

/** Whether a file is a MIX archive. The format has no signature, so this asks whether its index makes sense. */
export async function isMix(input: ByteInput): Promise<boolean> {
  const source = checkedSource(input);
  const head = await source.read(0, MIX.PREFIX_KEY_SOURCE_AT + KEY_SOURCE_BYTES);
  const flags = head.length < indexBytes(1) ? Infinity : flagsOf(viewOf(head));
  if ((flags ?? 0) > (HAS_CHECKSUM | IS_ENCRYPTED)) return false;
  const cipher = (flags ?? 0) & IS_ENCRYPTED ? indexCipher(head.subarray(MIX.PREFIX_KEY_SOURCE_AT)) : null;
  const offset = cipher ? head.length : flags === null ? 0 : MIX.PREFIX_KEY_SOURCE_AT;
  async function readIndex(count: number): Promise<DataView | null> {
    const length = alignUp(indexBytes(count), cipher ? CIPHER_BLOCK_BYTES : 1);
    if (offset + length > source.size) return null;
    const bytes = await source.read(offset, length);
    return viewOf(cipher?.decrypt(bytes) ?? bytes);
  }

  const count = (await readIndex(0))?.getUint16(MIX.INDEX_HEADER_NUM_ENTRIES_AT, true);
  const index = count && (await readIndex(count));
  if (!index) return false;
  const bodyBytes = index.getUint32(MIX.INDEX_HEADER_LEN_BODIES_AT, true);
  const [ids, offsets, sizes] = [MIX.ENTRY_ID_AT, MIX.ENTRY_OFS_BODY_AT, MIX.ENTRY_LEN_BODY_AT].map((field) =>
    Array.from({ length: count }, (_unused, at) => index.getUint32(indexBytes(at) + field, true)),
  );
  const inside = sizes.filter((size, at) => offsets[at] + size <= bodyBytes).length;
  const excess = source.size - offset - index.byteLength - bodyBytes;
  if (excess === ((flags ?? 0) & HAS_CHECKSUM ? CHECKSUM_BYTES : 0)) return 2 * inside >= count;
  const isSorted = (key: (id: number) => number): boolean =>
    ids.every((id, at) => at === 0 || key(id) > key(ids[at - 1]));
  const isFilled = sizes.reduce((sum, size) => sum + size) >= bodyBytes / 2;
  return (
    count >= CONVINCING_ENTRIES && inside === count && isFilled && (isSorted((id) => id | 0) || isSorted((id) => id))
  );
}
