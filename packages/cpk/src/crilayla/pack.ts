import {
  type ByteInput,
  type ByteSource,
  checkLimit,
  checkpoint,
  concatSources,
  copyBytes,
  CrikitError,
  latin1,
  sliceSource,
  type TaskOptions,
  toSource,
  viewOf,
} from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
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
import { cheapestSteps } from './parse.js';

const BLOCK_BYTES = 1 << 20;
/** CRI's packer leaves at least so many bits unused, and fills whole words. Its unpacker may well read ahead. */
const SPARE_BITS = 43;
const WORD_BYTES = 4;

/** Writes bits towards the start of the file, so each finished part goes in front of the others. */
class BackwardBits {
  readonly parts: ByteSource[] = [];
  size = 0;
  #bytes = new Uint8Array();
  #at = 0;
  #pool = 0;
  #poolBits = 0;

  /** Makes room for at most `count` more bytes. */
  startPart(count: number): void {
    this.#bytes = new Uint8Array((this.#at = count));
  }

  endPart(): void {
    this.parts.unshift(toSource(this.#bytes.slice(this.#at)));
  }

  put(value: number, count: number): void {
    this.#pool = (this.#pool << count) | value;
    for (this.#poolBits += count; this.#poolBits >= 8; this.size++)
      this.#bytes[--this.#at] = this.#pool >>> (this.#poolBits -= 8);
  }

  putCopy(length: number, distance: number): void {
    this.put((1 << DISTANCE_BITS) | (distance - MIN_COPY), 1 + DISTANCE_BITS);
    for (let field = 0, rest = length - MIN_COPY; rest >= 0; field = Math.min(field + 1, LAST_FIELD)) {
      const full = (1 << LENGTH_FIELDS[field]) - 1;
      this.put(Math.min(rest, full), LENGTH_FIELDS[field]);
      rest -= full;
    }
  }

  finish(): void {
    this.startPart(4 * WORD_BYTES);
    for (let spare = 0; spare < SPARE_BITS || this.#poolBits > 0 || this.size % WORD_BYTES > 0; spare++) this.put(0, 1);
    this.endPart();
  }
}

/** The options of {@link packCrilayla}. */
export interface CrilaylaOptions extends TaskOptions {
  /** False writes zeros in the place of the signature, as old archives have. */
  hasSignature?: boolean;
}

/** Compresses a file of at least 256 bytes as CRILAYLA. The result is in memory, and may be the larger. */
export async function packCrilayla(
  input: ByteInput,
  { hasSignature = true, ...task }: CrilaylaOptions = {},
): Promise<ByteSource> {
  const source = checkedSource(input);
  if (source.size < PLAIN_BYTES) {
    const reason = `the file has ${source.size} bytes, and one of fewer than ${PLAIN_BYTES} cannot be compressed`;
    throw new CrikitError('argument', reason, { format: FORMAT });
  }
  checkLimit('the size of the file', source.size, 0xffffffff, { format: FORMAT });
  const body = sliceSource(source, PLAIN_BYTES);
  const bits = new BackwardBits();
  for (let end = body.size; end > 0; end -= BLOCK_BYTES) {
    const length = Math.min(end, BLOCK_BYTES);
    const bytes = copyBytes(await body.read(end - length, length + MAX_DISTANCE)).reverse();
    const { lengths, distances } = cheapestSteps(bytes, bytes.length - length);
    bits.startPart(Math.ceil((9 * length) / 8) + 1);
    for (let at = bytes.length - length; at < bytes.length; at += lengths[at]) {
      if (lengths[at] === 1) bits.put(bytes[at], 9);
      else bits.putCopy(lengths[at], distances[at]);
    }
    bits.endPart();
    await checkpoint(task, 1 - (end - length) / body.size);
  }
  bits.finish();
  checkLimit('the compressed size', bits.size, 0xffffffff, { format: FORMAT });

  const header = new Uint8Array(HEADER_BYTES);
  if (hasSignature) header.set(latin1(SIGNATURE));
  viewOf(header).setUint32(8, body.size, true);
  viewOf(header).setUint32(12, bits.size, true);
  return concatSources([toSource(header), ...bits.parts, sliceSource(source, 0, PLAIN_BYTES)]);
}
