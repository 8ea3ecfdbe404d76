import type { Container, Entry } from '@crikit/core';
import { formatNamed, type Probe, probe } from '../detect.js';

export const MANIFEST_NAME = 'crikit.json';

/** Leaves room, under the usual limit of 255 bytes, for a number and an extension. */
const MAX_STEM_BYTES = 200;
/** In a browser each read is a round trip, so several are under way together. */
const PROBES_AT_ONCE = 64;
const WINDOWS_DEVICE = /^(?=(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d\xb9\xb2\xb3]) *(?:\.|$))/i;

/** A name's stem and its extension with the dot, if it has one. */
export function splitExtension(name: string): [string, string] {
  const extension = /(?<=.)\.[a-z\d]{1,8}$/i.exec(name)?.[0] ?? '';
  return [name.slice(0, name.length - extension.length), extension];
}

/** A name without whatever follows its last dot. */
export const stemOf = (name: string): string => name.replace(/(?<=.)\.[^.]*$/s, '');

/** A name as file systems that mind neither letter case nor Unicode's forms see it. */
export const foldName = (name: string): string => name.normalize('NFC').toUpperCase().toLowerCase();

/** Orders names as people do, with 2 before 10. It is the same in every locale. */
export function compareNaturally(first: string, second: string): number {
  const key = (name: string): string => name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(24, '0'));
  const order = (a: string, b: string): number => Number(a > b) - Number(a < b);
  return order(key(first), key(second)) || order(first, second);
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
  readonly #taken = new Map([[MANIFEST_NAME, 1]]);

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
    let number = this.#taken.get(wanted) ?? 1;
    while (this.#taken.has(foldName(name))) name = `${safe}~${++number}${extension}`;
    this.#taken.set(foldName(name), 1).set(wanted, number);
    return name;
  }
}

/** Names the entries' files. `onProbe` is told of those whose content had to be looked at. */
export async function nameEntries(
  container: Container,
  onProbe?: (entry: Entry, found: Probe) => void,
): Promise<(string | null)[]> {
  const namesAreLabels = formatNamed(container.format)?.isBank;
  const digits = Math.max(2, String(container.entries.length - 1).length);
  const namer = new FileNamer();
  const names: (string | null)[] = [];
  const ownName = ({ name }: Entry): [string, string] =>
    name?.trim() && !namesAreLabels ? splitExtension(name) : ['', ''];
  let probes: (Probe | undefined)[] = [];
  for (const entry of container.entries) {
    const { index, name, id, source } = entry;
    if (index % PROBES_AT_ONCE === 0) {
      const next = container.entries.slice(index, index + PROBES_AT_ONCE);
      probes = await Promise.all(
        next.map(async (one) => (one.source && !ownName(one)[1] ? probe(one.source) : undefined)),
      );
    }
    if (!source) {
      names.push(null);
      continue;
    }
    const label = name?.trim() ? name : undefined;
    const [stem, own] =
      label && !namesAreLabels ? ownName(entry) : [label ?? id ?? String(index).padStart(digits, '0'), ''];
    const probed = probes[index % PROBES_AT_ONCE];
    if (probed) onProbe?.(entry, probed);
    const found = probed?.format?.extension;
    const fallback = label && !namesAreLabels ? own : '.bin';
    names.push(namer.take(stem, found ? `.${found}` : fallback));
  }
  return names;
}

/** The file name that each entry extracts to, or null for an empty slot. */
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
