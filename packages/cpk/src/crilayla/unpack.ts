// CRILAYLA unpacks from the last byte to the first, and readers want the first. So a large file is unpacked in blocks,
// and the state between them is kept: any block can then be unpacked again by itself.
import {
  type ByteInput,
  type ByteSource,
  concatSources,
  CrikitError,
  hasSignature,
  readWithSchema,
  sliceSource,
} from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import { CriCrilayla } from '@crikit/parsers/cri_crilayla';
import {
  DISTANCE_BITS,
  FORMAT,
  HEADER_BYTES,
  LAST_FIELD,
  LENGTH_FIELDS,
  MAX_DISTANCE,
  MIN_COPY,
  PLAIN_BYTES,
  SIGNATURE,
} from './code.js';

const BLOCK_BYTES = 2 << 20;
const CACHED_BYTES = 16 << 20;
/** Eight bits add at most 255 to a copy. */
const MAX_EXPANSION = 255;
const NO_FIELD = -1;

/** Where unpacking stands at the end of a block. */
interface State {
  bitsRead: number;
  /** What follows the block, as far as copies reach. */
  following: Uint8Array;
  /** A copy that is under way: how much is left, and which field of its length comes next. */
  copy: { distance: number; left: number; field: number };
}

const damaged = (cause: string): CrikitError =>
  new CrikitError('malformed', `the compressed bytes are damaged or encrypted: ${cause}`, { format: FORMAT });

/** Unpacks `size` bytes. `packed` ends with the byte that holds the next bit. */
function unpackBlock(packed: Uint8Array, size: number, state: State): { block: Uint8Array; next: State } {
  const output = new Uint8Array(size + state.following.length);
  output.set(state.following, size);
  let [at, pool, poolBits] = [packed.length, 0, 0];
  function take(count: number): number {
    for (; poolBits < count; poolBits += 8) {
      if (at === 0) throw damaged('they end before the file is complete');
      pool = (pool << 8) | packed[--at];
    }
    return (pool >>> (poolBits -= count)) & ((1 << count) - 1);
  }

  const skipped = state.bitsRead % 8;
  take(skipped);
  let { distance, left, field } = state.copy;
  for (let place = size - 1; place >= 0;) {
    if (left > 0) for (; left > 0 && place >= 0; left--, place--) output[place] = output[place + distance];
    else if (field !== NO_FIELD) {
      left = take(LENGTH_FIELDS[field]);
      field = left === (1 << LENGTH_FIELDS[field]) - 1 ? Math.min(field + 1, LAST_FIELD) : NO_FIELD;
    } else if (take(1) === 0) output[place--] = take(8);
    else {
      distance = MIN_COPY + take(DISTANCE_BITS);
      if (place + distance >= output.length) throw damaged('a copy starts past the end of the file');
      left = MIN_COPY;
      field = 0;
    }
  }
  const bitsRead = state.bitsRead - skipped + 8 * (packed.length - at) - poolBits;
  const following = output.slice(0, size === BLOCK_BYTES ? MAX_DISTANCE : 0);
  return { block: output.subarray(0, size), next: { bitsRead, following, copy: { distance, left, field } } };
}

/** The blocks that were read last, of any file, by the state that they start from. */
const recent = new Map<State, Uint8Array>();
let recentBytes = 0;

function remember(state: State, block: Uint8Array): void {
  if (!recent.has(state)) recentBytes += block.length;
  recent.set(state, block);
  for (const [oldest, { length }] of recent) {
    if (recentBytes <= CACHED_BYTES) break;
    recent.delete(oldest);
    recentBytes -= length;
  }
}

/** All of an original but its plain start. Blocks are numbered from the end. */
function unpackedBody(packed: ByteSource, size: number): ByteSource {
  const states: State[] = [];
  async function blockAt(number: number): Promise<Uint8Array> {
    states[0] ??= { bitsRead: 0, following: new Uint8Array(), copy: { distance: 0, left: 0, field: NO_FIELD } };
    for (let next = Math.min(number, states.length - 1); ; next++) {
      const known = next === number ? recent.get(states[next]) : undefined;
      if (known) return known;
      const length = Math.min(BLOCK_BYTES, size - next * BLOCK_BYTES);
      const end = packed.size - Math.floor(states[next].bitsRead / 8);
      // A byte costs at most nine bits, and a copy's fields may straddle either end.
      const start = Math.max(0, end - Math.ceil((9 * length) / 8) - 16);
      const unpacked = unpackBlock(await packed.read(start, end - start), length, states[next]);
      states[next + 1] ??= unpacked.next;
      if (next < number) continue;
      remember(states[next], unpacked.block);
      return unpacked.block;
    }
  }

  const count = Math.ceil(size / BLOCK_BYTES);
  return concatSources(
    Array.from({ length: count }, (_block, at): ByteSource => {
      const number = count - 1 - at;
      return {
        size: Math.min(BLOCK_BYTES, size - number * BLOCK_BYTES),
        read: async (offset, length) => (await blockAt(number)).subarray(offset, offset + length),
      };
    }),
  );
}

/**
 * The original of a CRILAYLA file. Only the header is read now. The rest is unpacked as it is read, in memory that does
 * not grow with it, and damage in it is an error then.
 */
export async function unpackCrilayla(input: ByteInput): Promise<ByteSource> {
  const source = checkedSource(input);
  const where = { format: FORMAT };
  const head = await source.read(0, HEADER_BYTES);
  const { magic, unpackedSize, lenPacked } = readWithSchema(
    head,
    where,
    (stream) => new CriCrilayla.StreamHeader(stream),
  );
  const size = PLAIN_BYTES + unpackedSize;
  if (!hasSignature(magic, SIGNATURE) && magic.some((byte) => byte !== 0))
    throw new CrikitError('malformed', `the signature is not ${SIGNATURE}, and the header claims ${size} bytes`, where);
  const missing = HEADER_BYTES + lenPacked + PLAIN_BYTES - source.size;
  if (missing > 0) throw new CrikitError('truncated', `the compressed file lacks its last ${missing} bytes`, where);
  if (unpackedSize > MAX_EXPANSION * lenPacked)
    throw new CrikitError('malformed', `the header claims ${size} bytes, which ${lenPacked} cannot hold`, where);

  // An archive has thousands of these, and most are never read past their start.
  let whole: ByteSource | undefined;
  const read: ByteSource['read'] = (offset, length, scratch) => {
    const start = sliceSource(source, HEADER_BYTES + lenPacked, PLAIN_BYTES);
    if (offset + length <= PLAIN_BYTES) return start.read(offset, length, scratch);
    whole ??= concatSources([start, unpackedBody(sliceSource(source, HEADER_BYTES, lenPacked), unpackedSize)]);
    return whole.read(offset, length, scratch);
  };
  return { size, cheapBytes: PLAIN_BYTES, read };
}
