import type { Container, Entry } from '@crikit/core';
import { formatNamed, type Probe, probe } from '../detect.js';

export const MANIFEST_NAME = 'crikit.json';
/** The file for the bytes that packing needs, where they are too many for the manifest. */
export const KEPT_NAME = 'crikit.json.kept';

/** Leaves room, under the usual limit of 255 bytes, for a number and an extension. */
const MAX_STEM_BYTES = 200;
/** In a browser each read is a round trip, so several are under way together. */
const PROBES_AT_ONCE = 64;
/** What lies deeper gets the rest of its path as its name. */
const MAX_FOLDER_DEPTH = 32;
const WINDOWS_DEVICE = /^(?=(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d\xb9\xb2\xb3]) *(?:\.|$))/i;

/** A name's stem and its extension with the dot, if it has one. */
export function splitExtension(name: string): [string, string] {
  const extension = /(?<=.)\.[a-z\d]{1,8}$/i.exec(name)?.[0] ?? '';
  return [name.slice(0, name.length - extension.length), extension];
}

/** A name without whatever follows its last dot. */
export const stemOf = (name: string): string => name.replace(/(?<=.)\.[^.]*$/s, '');

/** A name as file systems that mind neither letter case nor Unicode's forms see it. */
export const foldName = (name: string): string =>
  (/^[ -~]*$/.test(name) ? name : name.normalize('NFC').toUpperCase()).toLowerCase();

const naturalKey = (name: string): string => name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(24, '0'));
const order = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** Orders names as people do, with 2 before 10. It is the same in every locale. */
export function compareNaturally(first: string, second: string): number {
  return order(naturalKey(first), naturalKey(second)) || order(first, second);
}

/** Sorts by {@link compareNaturally}, without working out each name's key again and again. */
export function sortedByName<Item>(items: readonly Item[], nameOf: (item: Item) => string): Item[] {
  const names = items.map(nameOf);
  const keys = names.map(naturalKey);
  return [...items.keys()].sort((a, b) => order(keys[a], keys[b]) || order(names[a], names[b])).map((at) => items[at]);
}

export function safeStem(stem: string): string {
  // Nearly every name is this plain, and a game has many thousands.
  if (/^[\w-]{1,99}$/.test(stem) && !WINDOWS_DEVICE.test(stem)) return stem;
  const harmless = stem.replace(/[<>:"/\\|?*\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu, '_');
  const { read } = new TextEncoder().encodeInto(harmless, new Uint8Array(MAX_STEM_BYTES));
  const trimmed = harmless.slice(0, read).replace(/^[. ]+|[. ]+$/g, (run) => '_'.repeat(run.length));
  return trimmed.replace(WINDOWS_DEVICE, '_');
}

/** Hands out names for the files of one folder. They are unique, and safe on Windows and macOS too. */
export class FileNamer {
  /** For each name that is taken, the last number that was tried after it. */
  readonly #taken = new Map([MANIFEST_NAME, KEPT_NAME].map((name) => [name, 1]));

  /**
   * Takes the name that is closest to the one wanted.
   *
   * @param stem Any text. It never makes the name a path.
   * @param extension Empty, or a dot and letters or digits.
   */
  take(stem: string, extension = ''): string {
    const safe = safeStem(stem) || '_';
    const wanted = foldName(safe + extension);
    let name = safe + extension;
    let number = this.#taken.get(wanted);
    if (number === undefined) {
      this.#taken.set(wanted, 1);
      return name;
    }
    while (this.#taken.has(foldName(name))) name = `${safe}~${++number}${extension}`;
    this.#taken.set(foldName(name), 1).set(wanted, number);
    return name;
  }
}

/** Hands out the names of a container's folders and files. A path from the container is only text, and cannot lead out. */
class PathNamer {
  readonly #folders = new Map([['', { prefix: '', namer: new FileNamer() }]]);

  #folderAt(parts: readonly string[]): { prefix: string; namer: FileNamer } {
    const key = parts.join('/');
    let folder = this.#folders.get(key);
    if (!folder) {
      const { prefix, namer } = this.#folderAt(parts.slice(0, -1));
      this.#folders.set(
        key,
        (folder = { prefix: `${prefix}${namer.take(parts[parts.length - 1])}/`, namer: new FileNamer() }),
      );
    }
    return folder;
  }

  take(path: string, extension: string): string {
    const cut = path.lastIndexOf('/');
    const known = path.includes('\\') ? undefined : this.#folders.get(path.slice(0, Math.max(cut, 0)));
    if (known) return known.prefix + known.namer.take(path.slice(cut + 1), extension);
    const parts = path.split(/[/\\]/).filter((part) => part !== '');
    const depth = Math.max(0, Math.min(parts.length - 1, MAX_FOLDER_DEPTH));
    const { prefix, namer } = this.#folderAt(parts.slice(0, depth));
    return prefix + namer.take(parts.slice(depth).join('_'), extension);
  }
}

/** Names the entries' files. `onProbe` is told of those whose content had to be looked at. */
export async function nameEntries(
  { format, entries }: Container,
  onProbe?: (entry: Entry, found: Probe) => void,
): Promise<(string | null)[]> {
  const { isBank: namesAreLabels, hasFolders } = formatNamed(format) ?? {};
  const digits = Math.max(2, String(entries.length - 1).length);
  const namer = hasFolders ? new PathNamer() : new FileNamer();
  const names: (string | null)[] = [];
  for (let first = 0; first < entries.length; first += PROBES_AT_ONCE) {
    const some = entries.slice(first, first + PROBES_AT_ONCE);
    const labels = some.map(({ name }) => (name?.trim() ? name : undefined));
    const ownNames = labels.map((label) => (label && !namesAreLabels ? splitExtension(label) : undefined));
    // Files in folders keep their very names, since a game asks for them by those.
    const unnamed = some.map(({ source }, at) => ((hasFolders ? ownNames[at] : ownNames[at]?.[1]) ? null : source));
    const probes = unnamed.some(Boolean)
      ? await Promise.all(unnamed.map(async (source) => source && probe(source)))
      : [];
    for (const [at, entry] of some.entries()) {
      const [stem, own] = ownNames[at] ?? [labels[at] ?? entry.id ?? String(entry.index).padStart(digits, '0'), '.bin'];
      const probed = probes[at];
      if (probed) onProbe?.(entry, probed);
      const extension = (probed?.format?.keepsOldExtension ? undefined : probed?.format?.extension) ?? entry.extension;
      names.push(entry.source && namer.take(stem, extension ? `.${extension}` : own));
    }
  }
  return names;
}

/** The file name that each entry extracts to, with `/` after any folders, or null for an empty slot. */
export const entryFileNames = (container: Container): Promise<(string | null)[]> => nameEntries(container);

/** The indexes of the entries whose file name, taken as a step of a path, would select another entry or several. */
export function misleadingNames({ entries }: Container, fileNames: readonly (string | null)[]): number[] {
  const owners = new Map<string, number>();
  for (const { name, index } of entries)
    if (name) owners.set(name.toLowerCase(), owners.has(name.toLowerCase()) ? -1 : index);
  return fileNames.flatMap((name, index) => {
    if (name === null) return [];
    const selected =
      /^\d+$/.test(name) && Number(name) < entries.length ? Number(name) : owners.get(name.toLowerCase());
    return (selected ?? index) === index ? [] : index;
  });
}
