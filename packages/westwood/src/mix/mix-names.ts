import {
  alignUp,
  type ByteSource,
  CrikitError,
  decodeName,
  latin1,
  readWithSchema,
  type ReportOptions,
  viewOf,
} from '@crikit/core';
import { WestwoodMix } from '@crikit/parsers/westwood_mix';

export const FORMAT = 'mix';
const DATABASE_NAME = 'local mix database.dat';
const MAX_DATABASE_BYTES = 16 << 20;

/** How names become ids: `classic` up to Red Alert, and `crc32` from Tiberian Sun on. */
export const NAME_HASHES = ['classic', 'crc32'] as const;
export type NameHash = (typeof NAME_HASHES)[number];

/** The id that a game looks a name up by. */
export function idOfName(name: Uint8Array, hash: NameHash): number {
  const padded = new Uint8Array(alignUp(name.length, 4));
  padded.set(name.map((byte) => (byte >= 0x61 && byte <= 0x7a ? byte - 0x20 : byte)));
  if (hash === 'classic') {
    let id = 0;
    for (let at = 0; at < padded.length; at += 4)
      id = (((id << 1) | (id >>> 31)) + viewOf(padded).getUint32(at, true)) >>> 0;
    return id;
  }
  // The padding is the length of the last word, and then that word's first letter.
  const spare = name.length % 4;
  if (spare > 0) padded.fill(padded[name.length - spare], name.length)[name.length] = spare;
  let crc = -1;
  for (const byte of padded) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** The names that an archive's own database gives its entries, by id. */
export async function readNames(
  entries: readonly { id: number; source: ByteSource }[],
  options: ReportOptions,
): Promise<{ names: Map<number, string>; hash: NameHash }> {
  for (const hash of NAME_HASHES) {
    const databaseId = idOfName(latin1(DATABASE_NAME), hash);
    const source = entries.find(({ id }) => id === databaseId)?.source;
    if (!source) continue;
    const names = new Map([[databaseId, DATABASE_NAME]]);
    try {
      const database = readWithSchema(
        await source.read(0, MAX_DATABASE_BYTES),
        { format: FORMAT },
        (stream) => new WestwoodMix.NameDatabase(stream),
      );
      for (const name of database.names) names.set(idOfName(name, hash), decodeName(name));
    } catch (error) {
      if (!(error instanceof CrikitError) || error.code === 'io') throw error;
      options.onWarning?.(
        new CrikitError('malformed', `the name database cannot be read: ${error.reason}`, { format: FORMAT }),
      );
    }
    return { names, hash };
  }
  return { names: new Map(), hash: 'classic' };
}
