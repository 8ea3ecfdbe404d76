import { type ByteInput, type ByteSource, CrikitError, toHex } from '@crikit/core';
import { checkedSource } from '@crikit/core/internal';
import type { Format, FormatInfo, KnownFormat } from './format.js';
import { FORMATS } from './formats/index.js';

const HEAD_BYTES = 4096;
const MAX_SPARE_HEADS = 64;

/** What the start of a file tells. */
export interface Probe {
  readonly format: Format | null;
  /** False if it is certainly not encrypted, which spares opening it to ask. */
  readonly mayBeEncrypted: boolean;
}

/** Buffers for heads. An archive has thousands of entries, and a new buffer costs more than the read that fills it. */
const spareHeads: Uint8Array[] = [];
/** Shared, since every node of a tree keeps its probe. */
const plainProbes = new Map<Format | null, Probe>();

export async function probe(source: ByteSource): Promise<Probe> {
  const scratch = spareHeads.pop() ?? new Uint8Array(HEAD_BYTES);
  const head = await source.read(0, Math.min(HEAD_BYTES, source.cheapBytes ?? Infinity), scratch);
  let found: Format | null = null;
  for (let at = 0; at < FORMATS.length && head.length > 0 && !found; at++) {
    const answer = FORMATS[at].matches(head, source);
    if (typeof answer === 'boolean' ? answer : await answer) found = FORMATS[at];
  }
  const mayBeEncrypted = found?.mayBeEncrypted?.(head) ?? false;
  if (spareHeads.length < MAX_SPARE_HEADS) spareHeads.push(scratch);
  if (mayBeEncrypted) return { format: found, mayBeEncrypted };
  const plain = plainProbes.get(found) ?? { format: found, mayBeEncrypted };
  plainProbes.set(found, plain);
  return plain;
}

/** Tells a file's format from its content. Gives null for one that crikit does not know. */
export async function detect(input: ByteInput): Promise<KnownFormat | null> {
  return (await probe(checkedSource(input))).format;
}

/** Every format that crikit recognises, with what it can do with each. */
export const formats: readonly KnownFormat[] = FORMATS;

/** A format by its extension or id, as a user would name it. */
export function formatNamed(name: string): Format | undefined {
  return FORMATS.find(({ extension }) => extension === name.toLowerCase());
}

/** The error for a file whose format is not known. */
export async function unknownFormat(source: ByteSource): Promise<CrikitError> {
  if (source.size === 0) return new CrikitError('truncated', 'the file is empty');
  return new CrikitError(
    'unsupported',
    `unknown format: the file starts with the bytes ${toHex(await source.read(0, 8))}`,
  );
}

/** The error for something that a format's handler cannot do. `action` is a gerund, such as `encoding`. */
export function notSupported(action: string, format: FormatInfo): CrikitError {
  return new CrikitError('unsupported', `${action} ${format.label} is not supported`);
}
