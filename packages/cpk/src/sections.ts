import {
  type ByteSource,
  concatSources,
  CrikitError,
  latin1,
  readWithSchema,
  sliceSource,
  toSource,
  viewOf,
} from '@crikit/core';
import { CriCpk } from '@crikit/parsers/cri_cpk';
import { readUtf, type UtfTable } from '@crikit/utf';

export const FORMAT = 'cpk';
export const PREFIX_BYTES = 16;

/** Each kind of section by what the header's columns call it, and its tag. The last two hash names and groups. */
export const TAGS = { Toc: 'TOC ', Itoc: 'ITOC', Etoc: 'ETOC', Gtoc: 'GTOC', Htoc: 'HTOC', Hgtoc: 'HGTC' } as const;
export type SectionKind = keyof typeof TAGS;

/** A table of the archive. `offset` and `size` include the 16 bytes in front of it. */
export interface Section {
  offset: number;
  size: number;
  prefix: Uint8Array;
  table: UtfTable;
}

export async function readSection(source: ByteSource, offset: number, tag: string): Promise<Section> {
  const where = { format: FORMAT, offset };
  const name = tag === 'CPK ' ? 'the header' : `the ${tag.trim()}`;
  const cutShort = (end: number): CrikitError =>
    new CrikitError('truncated', `${name} runs ${end - source.size} bytes past the end of the archive`, where);
  if (offset < 0) throw new CrikitError('malformed', `${name} has a negative offset`, { format: FORMAT });
  if (offset + PREFIX_BYTES > source.size) throw cutShort(offset + PREFIX_BYTES);
  const prefix = await source.read(offset, PREFIX_BYTES);
  const { tag: found, lenTable } = readWithSchema(prefix, where, (stream) => new CriCpk.SectionPrefix(stream));
  if (found !== tag) throw new CrikitError('malformed', `${name} starts with ${JSON.stringify(found)}`, where);
  const size = PREFIX_BYTES + lenTable;
  if (offset + size > source.size) throw cutShort(offset + size);
  const start = offset + PREFIX_BYTES;
  return {
    offset,
    size,
    prefix,
    table: await readUtf(sliceSource(source, start, lenTable), { ...where, offset: start }),
  };
}

/** A table as a section. `like` is the prefix that it had, or else the tag of a new one. */
export function toSection(like: Uint8Array | string, table: ByteSource): ByteSource {
  const prefix = new Uint8Array(PREFIX_BYTES);
  prefix.set(typeof like === 'string' ? latin1(`${like}\xff`) : like);
  viewOf(prefix).setUint32(8, table.size, true);
  return concatSources([toSource(prefix), table]);
}
