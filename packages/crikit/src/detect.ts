import { type ByteInput, type ByteSource, CrikitError, toHex, toSource } from '@crikit/core';
import type { Format, FormatHandler, FormatInfo } from './format.js';
import { FORMATS } from './formats/index.js';

const HEAD_BYTES = 4096;

export async function detectFormat(source: ByteSource): Promise<Format | null> {
  const head = await source.read(0, HEAD_BYTES);
  for (const format of FORMATS) if (await format.matches(head, source)) return format;
  return null;
}

/** Tells a file's format from its content. Gives null for one that crikit does not know. */
export function detect(input: ByteInput): Promise<FormatInfo | null> {
  return detectFormat(toSource(input));
}

/** A format by its extension or id, as a user would name it. */
export function formatNamed(name: string): Format | undefined {
  return FORMATS.find(({ extension }) => extension === name.toLowerCase());
}

export async function loadHandler(format: Format): Promise<FormatHandler> {
  if (format.load) return (await format.load()).handler;
  throw new CrikitError('unsupported', `${format.label} is recognised, but not supported`, { hint: format.hint });
}

/** Detects a file's format and loads its handler, or throws an error that says what the file is instead. */
export async function identify(source: ByteSource): Promise<{ format: Format; handler: FormatHandler }> {
  const format = await detectFormat(source);
  if (format) return { format, handler: await loadHandler(format) };
  if (source.size === 0) throw new CrikitError('truncated', 'the file is empty');
  throw new CrikitError(
    'unsupported',
    `unknown format: the file starts with the bytes ${toHex(await source.read(0, 8))}`,
  );
}

/** The error for something that a format's handler cannot do. `action` is a gerund, such as `encoding`. */
export function notSupported(action: string, format: FormatInfo): CrikitError {
  return new CrikitError('unsupported', `${action} ${format.label} is not supported`);
}
