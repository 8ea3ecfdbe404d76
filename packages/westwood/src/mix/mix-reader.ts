import {
  alignUp,
  type ByteSource,
  CrikitError,
  findGaps,
  type Piece,
  type Placeable,
  readWithSchema,
  sliceSource,
} from '@crikit/core';
import { WestwoodMix } from '@crikit/parsers/westwood_mix';
import { CIPHER_BLOCK_BYTES, indexCipher } from './mix-cipher.js';
import { FORMAT } from './mix-names.js';
import { indexBytes } from './mix-signature.js';

export interface MixEntry extends Placeable {
  id: number;
}

/** Everything that an archive's bytes depend on. Offsets count from the end of the index. */
export interface MixModel {
  /** Null for Command & Conquer's header, which has none. */
  flags: number | null;
  keySource: Uint8Array | null;
  /** What pads an encrypted index to whole blocks. */
  indexPadding: Uint8Array;
  entries: MixEntry[];
  bodySize: number;
  /** What lay between the entries, and after them and the checksum. */
  filler: Piece[];
  /** The size of all that follows the index. */
  restSize: number;
}

async function readIndex(
  source: ByteSource,
): Promise<{ file: WestwoodMix; index: WestwoodMix.Index; padding: Uint8Array; bodyOffset: number }> {
  const file = readWithSchema(await source.read(0, 84), { format: FORMAT }, (stream) => new WestwoodMix(stream));
  const offset = file.ofsIndex;
  const cipher = file.prefix?.keySource && indexCipher(file.prefix.keySource);
  const stored = (length: number): number => (cipher ? alignUp(length, CIPHER_BLOCK_BYTES) : length);
  async function read(length: number): Promise<Uint8Array> {
    if (offset + stored(length) > source.size) {
      throw new CrikitError(
        'truncated',
        `the index needs ${stored(length)} bytes, which a file of ${source.size} cannot hold`,
        { format: FORMAT, offset },
      );
    }
    const bytes = await source.read(offset, stored(length));
    return cipher ? cipher.decrypt(bytes) : bytes;
  }

  const { numEntries } = readWithSchema(
    await read(indexBytes(0)),
    { format: FORMAT, offset },
    (stream) => new WestwoodMix.IndexHeader(stream),
  );
  const bytes = await read(indexBytes(numEntries));
  const index = readWithSchema(bytes, { format: FORMAT, offset }, (stream) => new WestwoodMix.Index(stream));
  return { file, index, padding: bytes.subarray(indexBytes(numEntries)), bodyOffset: offset + bytes.length };
}

/** Reads an archive's index. `rest` is all that follows it. */
export async function readModel(source: ByteSource): Promise<{ model: MixModel; rest: ByteSource }> {
  const { file, index, padding, bodyOffset } = await readIndex(source);
  const rest = sliceSource(source, bodyOffset);
  const bodySize = index.header.lenBodies;
  const entries = index.entries.map(({ id, ofsBody: offset, lenBody: size }) => ({
    id,
    was: { offset, size },
    source: sliceSource(rest, offset, size),
  }));
  const filler = findGaps(
    rest,
    entries.map(({ was }) => was),
  );
  const model = {
    flags: file.prefix?.flags ?? null,
    keySource: file.prefix?.keySource ?? null,
    indexPadding: padding,
    entries,
    bodySize,
    filler,
    restSize: rest.size,
  };
  return { model, rest };
}
