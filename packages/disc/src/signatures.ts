import { type ByteSource, hasSignature } from '@crikit/core';
import { SYNC } from '@crikit/parsers/internal/cd_sector';
import * as ISO from '@crikit/parsers/internal/iso_volume';

/** Where sector 16's data is: in plain sectors, and in raw ones of modes 1 and 2. */
const [PLAIN_DESCRIPTOR, RAW_DESCRIPTORS] = [ISO.DESCRIPTORS_AT, [16 * 2352 + 16, 16 * 2352 + 24]];

export const isRawSector = (bytes: Uint8Array): boolean => hasSignature(bytes, SYNC);

/** Where an image with these first bytes has its first volume descriptor. Undefined if it has none. */
export async function descriptorOffsetOf(head: Uint8Array, source: ByteSource): Promise<number | undefined> {
  for (const offset of isRawSector(head) ? RAW_DESCRIPTORS : [PLAIN_DESCRIPTOR])
    if (
      hasSignature(await source.read(offset, ISO.DESCRIPTOR_VERSION_AT), ISO.DESCRIPTOR_MAGIC, ISO.DESCRIPTOR_MAGIC_AT)
    )
      return offset;
  return undefined;
}

/** The start of a file as ASCII, whichever of UTF-8 and UTF-16 it is in. Empty if it starts as no text does. */
function asciiOf(head: Uint8Array): string {
  const start = head.subarray(0, 8);
  if (start.some((byte) => byte > 0 && byte < 9) || start.filter((byte) => byte === 0).length > 4) return '';
  const textOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes.filter((byte) => byte > 0 && byte < 0x80));
  // Most files that get this far are no sheets, and show it at once.
  return /^\s*(?:\d|FI|RE|CA|TI|PE|CD|.?$)/i.test(textOf(head.subarray(0, 16))) ? textOf(head) : '';
}

export function isCueSheet(head: Uint8Array): boolean {
  const text = asciiOf(head);
  return (
    /^\s*(?:FILE|REM|CATALOG|TITLE|PERFORMER|CDTEXTFILE)\s/i.test(text) &&
    /^[ \t]*TRACK[ \t]+\d+[ \t]+(?:MODE|CDI)/im.test(text)
  );
}

export const isGdiSheet = (head: Uint8Array): boolean =>
  /^\s*\d\d?[ \t]*[\r\n]\s*\d+[ \t]+\d+[ \t]+[04][ \t]+2\d{3}[ \t]/.test(asciiOf(head));
