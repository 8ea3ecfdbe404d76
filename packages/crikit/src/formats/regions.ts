import type { ByteSource } from '@crikit/core';
import type { DebugType } from '@crikit/parsers/runtime';
import type { UtfTable } from '@crikit/utf';
import type { Region } from '../format.js';

/** Debug parsers are slow and keep much, so an inspection reads no more than this in one piece. */
export const REGION_BYTES = 4 << 20;

/** A schema's root type over the start of a file, which is all of it if the file is small. */
export function leadingRegion(name: string, type: DebugType, source: ByteSource): Region {
  return { name, type, offset: 0, size: Math.min(source.size, REGION_BYTES) };
}

/** The tables of a file that is one. */
export async function soleTable(source: ByteSource): Promise<UtfTable[]> {
  return [await (await import('@crikit/utf')).readUtf(source)];
}
