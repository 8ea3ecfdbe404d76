import { alignUp, type ByteSource, CrikitError, latin1, viewOf } from '@crikit/core';
import { FLAGS, HEADER_BYTES, ORIGIN, TYPES, type UtfType } from './columns.js';
import { toggleUtfMask } from './mask.js';
import { StringPool } from './strings.js';
import { readUtf } from './table.js';
import { type UtfValues, writeUtf } from './writer.js';

/** A new table. */
export interface UtfShape {
  /** Its name. */
  name: string;
  /** Its columns' types by their names, in order. A column for which no row has a value takes no room. */
  columns: Readonly<Record<string, UtfType>>;
  /** Its rows. */
  rows: readonly UtfValues[];
  /** The encoding of its strings. The default is `utf-8`. */
  encoding?: 'shift-jis' | 'utf-8';
  /** Whether to store it under the mask that CPK archives use. */
  isMasked?: boolean;
}

const DEFINITION_BYTES = 5;
const DATA_ALIGNMENT = 8;
/** CRI's readers take the string at offset 0 for no string. */
const NO_STRING = '<NULL>';

/** Builds a table from nothing, in the form of those in CPK and CSB files. */
export async function createUtf({ name, columns, rows, encoding = 'utf-8', isMasked }: UtfShape): Promise<ByteSource> {
  const strings = new StringPool(new Uint8Array(), encoding, { format: 'utf' });
  const definitions = Object.entries(columns);
  const [, ofsName, ...columnNames] = [NO_STRING, name, ...Object.keys(columns)].map((text) => strings.add(text));
  const stringBytes = strings.toBytes();
  const stringsStart = HEADER_BYTES + DEFINITION_BYTES * definitions.length;
  const bytes = new Uint8Array(alignUp(stringsStart + stringBytes.length, DATA_ALIGNMENT));
  const view = viewOf(bytes);
  bytes.set(latin1('@UTF'));
  view.setUint32(0x04, bytes.length - ORIGIN);
  view.setUint16(0x08, Number(encoding === 'utf-8'));
  view.setUint16(0x0a, stringsStart - ORIGIN);
  view.setUint32(0x0c, stringsStart - ORIGIN);
  view.setUint32(0x10, bytes.length - ORIGIN);
  view.setUint32(0x14, ofsName);
  view.setUint16(0x18, definitions.length);
  for (const [at, [column, type]] of definitions.entries()) {
    if (!TYPES.includes(type))
      throw new CrikitError('argument', `the type of ${column} is "${type}", and must be one of ${TYPES.join(', ')}`);
    view.setUint8(HEADER_BYTES + DEFINITION_BYTES * at, FLAGS.hasName | TYPES.indexOf(type));
    view.setUint32(HEADER_BYTES + DEFINITION_BYTES * at + 1, columnNames[at]);
  }
  bytes.set(stringBytes, stringsStart);
  const source = writeUtf(
    await readUtf(bytes),
    rows.map((values) => ({ values })),
  );
  return isMasked ? toggleUtfMask(source) : source;
}
