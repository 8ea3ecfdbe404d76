import {
  type ByteSink,
  type ByteSource,
  checkLimit,
  CrikitError,
  type PackEntry,
  plural,
  type TaskOptions,
  toSource,
} from '@crikit/core';
import { badArgument, checkedSource, checkSink, copyWithProgress, isObject } from '@crikit/core/internal';
import { formatNamed, notSupported } from '../detect.js';
import { givenSettings, reportUnused } from '../encoding/settings.js';
import type { Format } from '../format.js';
import { loadHandler } from '../formats/handlers.js';
import { givenKeys } from '../keys/keyring.js';
import { checkFacadeOptions } from '../option-rules.js';
import { compareNaturally, foldName, MANIFEST_NAME } from '../tree/file-names.js';
import { type Companion, type CompanionOptions, writeCompanions } from './companion-output.js';
import { isLitter } from './litter.js';
import { type Manifest, readManifest } from './manifest.js';
import { encodeReplacements, findReplacements, warnOfReplacements } from './pack-replacements.js';
import type { ReplaceOptions } from './prepared.js';

/** A folder of files to pack. */
export interface Folder {
  /** The names of the files that lie directly in it. */
  readonly names: readonly string[];
  /** The paths of the files in the folders below it, for a format that has folders. */
  readonly below?: readonly string[];
  /** A file by its path in the folder, with `/` between the parts. Null if there is none. */
  open(path: string): ByteSource | null;
}

/** The options of {@link pack}. The encoder's apply with `encode`. */
export interface PackOptions extends Omit<ReplaceOptions, 'raw'>, CompanionOptions {
  /** The format for a folder without `crikit.json`. The default is `afs`. */
  format?: string;
  /** Has an audio file that is named after an entry replace it, encoded like it. Otherwise files are stored as they are. */
  encode?: boolean;
}

const MAX_MANIFEST_BYTES = 256 << 20;

async function manifestOf(folder: Folder): Promise<Manifest | null> {
  const source = folder.open(MANIFEST_NAME);
  if (!source) return null;
  checkLimit(`the size of ${MANIFEST_NAME}`, source.size, MAX_MANIFEST_BYTES);
  return readManifest(await checkedSource(source).read(0, source.size));
}

function fileIn(folder: Folder, path: string): ByteSource | null {
  const source = folder.open(path);
  return source && checkedSource(source);
}

/** The entries that are listed, and then the files that are not. */
function gatherEntries(
  folder: Folder,
  manifest: Manifest | null,
  format: Format,
  { onNote }: PackOptions,
): PackEntry[] {
  const below = (folder.below ?? []).filter((path) => !path.split('/').some(isLitter));
  const names = format.hasFolders ? [...folder.names, ...below] : folder.names;
  for (const name of new Set(format.hasFolders ? [] : below.map((path) => path.split('/')[0])))
    onNote?.(`${name} is a folder, and is not packed as an entry`);
  const hidden = format.hasFolders
    ? [...folder.names, ...(folder.below ?? [])].filter(
        (path) => path.split('/').some(isLitter) && !path.startsWith(MANIFEST_NAME),
      )
    : [];
  if (hidden.length > 0) onNote?.(`left out ${plural(hidden.length, 'hidden or system file')}, such as ${hidden[0]}`);
  // A copy to another system may change a name's case or its Unicode form.
  const byFoldedName = new Map(names.map((name) => [foldName(name), name]));
  const unlisted = new Set(names.filter((name) => !isLitter(name)));
  const present = new Set(names);

  const entries = (manifest?.entries ?? []).map(({ file, settings }): PackEntry => {
    if (file === null) return { source: null, fileName: null, settings };
    const fileName = present.has(file) ? file : (byFoldedName.get(foldName(file)) ?? file);
    unlisted.delete(fileName);
    return { source: fileIn(folder, fileName), fileName, settings };
  });
  const added = [...unlisted]
    .sort(compareNaturally)
    .map((fileName) => ({ source: fileIn(folder, fileName), fileName, settings: null }));
  return [...entries, ...added];
}

function reportListChanges(entries: readonly PackEntry[], options: PackOptions): void {
  entries.forEach(({ source, fileName, settings }, index) => {
    // Where an entry's bytes were kept, its format decides whether it goes.
    if (fileName === null || (!source && settings?.values.keptAt !== undefined)) return;
    if (!source) options.onWarning?.(new CrikitError('io', `${fileName} is missing, so entry ${index} is removed`));
    else if (!settings) options.onNote?.(`added ${fileName}, which ${MANIFEST_NAME} does not list, as entry ${index}`);
  });
}

/** A container that is ready to be written. */
export interface Packing {
  /** The file name of the original, after which its companions may be named. */
  readonly name: string | undefined;
  readonly companions: readonly Companion[];
  readonly write: (sink: ByteSink, task: TaskOptions) => Promise<void>;
}

/** Does all of {@link pack} but write. */
export async function planPacking(folder: Folder, options: PackOptions): Promise<Packing> {
  if (!isObject(folder) || !Array.isArray(folder.names) || typeof folder.open !== 'function')
    throw badArgument('folder', folder, '{ names, open }', 'For one on disk, use readFolder from crikit/node.');
  const manifest = await manifestOf(folder);
  const name = manifest?.format ?? options.format ?? 'afs';
  const format = formatNamed(name);
  if (!format) throw new CrikitError('unsupported', `"${name}" is not a format that can be packed`);
  // Games misname files: early AWBs are CPKs.
  const isOriginalsExtension = foldName(manifest?.name ?? '').endsWith(foldName(`.${options.format ?? ''}`));
  if (options.format !== undefined && formatNamed(options.format) !== format && !isOriginalsExtension)
    reportUnused('format', `${MANIFEST_NAME} describes a ${format.label}, and not "${options.format}"`, options);
  const { pack: packOwn } = await loadHandler(format);
  if (format.isDisc)
    throw new CrikitError('unsupported', 'a disc image is patched, and never packed anew', {
      hint: 'Apply the folder to the original image.',
    });
  if (!packOwn && !format.hasFixedEntries) throw notSupported('packing', format);
  if (!packOwn && !manifest)
    throw new CrikitError(
      'unsupported',
      `a ${format.label} cannot be made from files alone, and the folder has no ${MANIFEST_NAME}`,
      {
        hint: "Extract one of the game's, and change its files.",
      },
    );
  for (const option of options.encode
    ? []
    : [...givenSettings(options), ...(givenKeys(options).length > 0 ? ['key'] : [])])
    reportUnused(option, 'files are stored as they are unless encoding is asked for', options);

  let entries = gatherEntries(folder, manifest, format, options);
  if (!manifest && entries.length === 0) throw new CrikitError('argument', 'the folder has no files to pack');
  const replacements = await findReplacements(entries, manifest !== null);
  if (options.encode && replacements.length === 0)
    options.onNote?.('no audio file is named after an entry, so nothing is encoded');
  if (options.encode)
    entries = await encodeReplacements(entries, replacements, format, { ...options, format: undefined });
  else warnOfReplacements(replacements, options);
  const { settings = null, kept: keptAs, name: originalName } = manifest ?? {};
  const kept = typeof keptAs === 'string' ? (folder.open(keptAs) ?? undefined) : keptAs && toSource(keptAs);
  if (settings && format.hasFixedEntries) {
    const { packSkeleton } = await import('./skeleton.js');
    const { source, companions } = await packSkeleton(
      { settings, entries, kept },
      { format, name: originalName },
      options,
    );
    return { name: originalName, companions, write: (sink, task) => copyWithProgress(source, sink, task) };
  }
  if (manifest) reportListChanges(entries, options);
  const write: Packing['write'] = async (sink, task) =>
    packOwn?.({ settings, entries, kept }, sink, { ...options, ...task });
  return { name: originalName, companions: [], write };
}

/**
 * Builds a container from a folder. With the `crikit.json` that extraction wrote and unchanged files, the result is
 * the original byte for byte. Files that it does not list are added, in natural order, unless the container is a bank.
 */
export async function pack(folder: Folder, sink: ByteSink, options: PackOptions = {}): Promise<void> {
  checkSink(sink);
  checkFacadeOptions(options);
  const { companions, write } = await planPacking(folder, options);
  await writeCompanions(companions, options);
  await write(sink, options);
}
