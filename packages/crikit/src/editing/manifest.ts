import { CrikitError, type Json, type JsonObject, type Layout, SettingsReader, toBase64 } from '@crikit/core';
import { decodeText } from '@crikit/core/internal';
import { MANIFEST_NAME } from '../tree/file-names.js';

/** Version 2 adds `name` and `kept`. A container that needs neither is written as version 1, which every release reads. */
const MANIFEST_VERSION = 2;

/** A `crikit.json` that has been read. */
export interface Manifest {
  format: string;
  /** The original's file name. */
  name: string | undefined;
  /** The bytes that packing needs besides the entries', or the file that has them. */
  kept: Uint8Array | string | undefined;
  settings: SettingsReader;
  entries: { file: string | null; settings: SettingsReader }[];
}

/** JSON with each item of a list on a line of its own, which is easy to edit and to compare. */
function formatJson(value: Json | undefined, indent: string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const inner = `${indent}  `;
  const lines = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(
      ([key, item]) => inner + (isList ? JSON.stringify(item) : `${JSON.stringify(key)}: ${formatJson(item, inner)}`),
    );
  const body = lines.length > 0 ? `\n${lines.join(',\n')}\n${indent}` : '';
  return isList ? `[${body}]` : `{${body}}`;
}

/** The bytes of the `crikit.json` for a container whose entries went to `files`, by index. */
export function writeManifest(
  format: string,
  layout: Layout,
  files: ReadonlyMap<number | undefined, JsonObject>,
  { name, kept }: Partial<Pick<Manifest, 'name' | 'kept'>>,
): Uint8Array {
  const entries = layout.entries.map((settings, index) => {
    const { file = null, sound } = files.get(index) ?? {};
    return { file, ...settings, sound };
  });
  const { settings } = layout;
  const manifest =
    kept === undefined
      ? { version: 1, format, entries, settings }
      : {
          version: MANIFEST_VERSION,
          format,
          name,
          entries,
          settings,
          kept: typeof kept === 'string' ? { file: kept } : { base64: toBase64(kept) },
        };
  return new TextEncoder().encode(`${formatJson(manifest, '')}\n`);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const { message } = cause as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position ? ` on line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new CrikitError('malformed', `${MANIFEST_NAME} is not valid JSON${line}: ${message}`, { cause });
  }
}

/** An entry's path with `/` between its parts. One that could leave the folder is refused. */
function readPath(entry: SettingsReader): string | null {
  if (!('file' in entry.values)) throw entry.invalid('file', 'a file name, or null for an empty slot');
  const path = entry.string('file');
  if (path === undefined) return null;
  const parts = path.split(/[/\\]/).filter((part) => part !== '.');
  if (parts.length === 0 || parts.some((part) => /^[. ]*$|[:\0]/.test(part))) {
    throw entry.invalid('file', 'a path that stays inside the folder');
  }
  return parts.join('/');
}

/** Reads and checks a `crikit.json`. */
export function readManifest(bytes: Uint8Array): Manifest {
  const root = new SettingsReader(parseJson(decodeText(bytes, MANIFEST_NAME)), MANIFEST_NAME);
  const version = root.integer('version', 1);
  if (version === undefined) throw root.invalid('version', `a whole number up to ${MANIFEST_VERSION}`);
  if (version > MANIFEST_VERSION) {
    const reason = `${MANIFEST_NAME} has version ${version}, and this release reads up to version ${MANIFEST_VERSION}`;
    throw new CrikitError('unsupported', reason, { hint: 'Update crikit.' });
  }
  const format = root.string('format');
  if (format === undefined) throw root.invalid('format', 'a format such as "afs"');
  const entries = root.objects('entries');
  if (!entries) throw root.invalid('entries', 'a list');
  const kept = root.object('kept');
  return {
    format,
    name: root.string('name'),
    kept: kept && (kept.base64Bytes('base64') ?? readPath(kept) ?? undefined),
    settings: root.object('settings') ?? new SettingsReader({}, MANIFEST_NAME),
    entries: entries.map((settings) => ({ file: readPath(settings), settings })),
  };
}
