import {
  type ByteSink,
  type ByteSource,
  checkLimit,
  CrikitError,
  type PackEntry,
  type TaskOptions,
} from '@crikit/core';
import { formatNamed, loadHandler, notSupported } from '../detect.js';
import { MANIFEST_NAME } from './file-names.js';
import { type Manifest, readManifest } from './manifest.js';

/** A folder of files to pack. */
export interface Folder {
  /** The names of the files that lie directly in it. */
  readonly names: readonly string[];
  /** A file by its path in the folder, with `/` between the parts. Null if there is none. */
  open(path: string): ByteSource | null;
}

/** The options of {@link pack}. */
export interface PackOptions extends TaskOptions {
  /** The format for a folder without `crikit.json`. The default is `afs`. */
  format?: string;
}

/** What file managers and editors leave in a folder. */
const LITTER = /^(?:\..*|thumbs\.db|desktop\.ini|crikit\.json.*)$/i;
const MAX_MANIFEST_BYTES = 256 << 20;

/** Orders names as people do, with 2 before 10. It is the same in every locale. */
export function compareNaturally(first: string, second: string): number {
  const key = (name: string): string => name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(24, '0'));
  const order = (a: string, b: string): number => Number(a > b) - Number(a < b);
  return order(key(first), key(second)) || order(first, second);
}

async function manifestOf(folder: Folder): Promise<Manifest | null> {
  const source = folder.open(MANIFEST_NAME);
  if (!source) return null;
  checkLimit(`the size of ${MANIFEST_NAME}`, source.size, MAX_MANIFEST_BYTES);
  return readManifest(await source.read(0, source.size));
}

function gatherEntries(folder: Folder, manifest: Manifest | null, options: TaskOptions): PackEntry[] {
  // A copy to another system may change a name's case or its Unicode form.
  const fold = (name: string): string => name.normalize('NFC').toLowerCase();
  const byFoldedName = new Map(folder.names.map((name) => [fold(name), name]));
  const unlisted = new Set(folder.names.filter((name) => !LITTER.test(name)));
  const present = new Set(folder.names);

  const entries = (manifest?.entries ?? []).map(({ file, settings }, index): PackEntry => {
    if (file === null) return { source: null, fileName: null, settings };
    const fileName = present.has(file) ? file : (byFoldedName.get(fold(file)) ?? file);
    unlisted.delete(fileName);
    const source = folder.open(fileName);
    if (!source) options.onWarning?.(new CrikitError('io', `${file} is missing, so entry ${index} is removed`));
    return { source, fileName, settings };
  });
  for (const fileName of [...unlisted].sort(compareNaturally)) {
    if (manifest)
      options.onNote?.(`added ${fileName}, which ${MANIFEST_NAME} does not list, as entry ${entries.length}`);
    entries.push({ source: folder.open(fileName), fileName, settings: null });
  }
  return entries;
}

/**
 * Builds a container from a folder. With the `crikit.json` that extraction wrote and unchanged files, the result is
 * the original byte for byte. Files that it does not list are added at the end, in natural order.
 */
export async function pack(folder: Folder, sink: ByteSink, options: PackOptions = {}): Promise<void> {
  const manifest = await manifestOf(folder);
  const name = manifest?.format ?? options.format ?? 'afs';
  const format = formatNamed(name);
  if (!format) throw new CrikitError('unsupported', `"${name}" is not a format that can be packed`);
  const handler = await loadHandler(format);
  if (!handler.pack) throw notSupported('packing', format);
  const entries = gatherEntries(folder, manifest, options);
  if (!manifest && entries.length === 0) throw new CrikitError('argument', 'the folder has no files to pack');
  await handler.pack({ settings: manifest?.settings ?? null, entries }, sink, options);
}
