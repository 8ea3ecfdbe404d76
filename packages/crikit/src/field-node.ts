import { toHex } from '@crikit/core';

/** A field of a file, as its schema describes it. */
export interface FieldNode {
  /** The field's id in the schema, or an index such as `[3]`. */
  readonly name: string;
  /** The schema's explanation of it. */
  readonly doc: string;
  /** Where its bytes start in the file. Null for a value that is computed from other fields. */
  readonly offset: number | null;
  /** How many bytes it takes. For a bit field, how many it touches. */
  readonly size: number;
  /** Its value as text. Empty for a field that has only children. */
  readonly value: string;
  /** Whether its children are the items of a list. */
  readonly isList: boolean;
  /** Reads its children, or at most `count` of them from `start` on. Null if it has none. */
  readonly children: ((start?: number, count?: number) => FieldNode[]) | null;
}

export const SHOWN_BYTES = 16;

/** @param size How many there are, if `bytes` is only their start. */
export function showBytes(bytes: Uint8Array, size = bytes.length): string {
  const shown = bytes.subarray(0, SHOWN_BYTES);
  const isText = shown.length > 0 && shown.every((byte) => byte >= 0x20 && byte < 0x7f);
  const start = isText ? JSON.stringify(String.fromCharCode(...shown)) : toHex(shown).replace(/..\B/g, '$& ');
  return size > SHOWN_BYTES || size === 0 ? `${start}... (${size} bytes)` : start;
}
