import type { Container } from '@crikit/core';
import { detectFormat, formatNamed } from '../detect.js';

export const MANIFEST_NAME = 'crikit.json';

/** Leaves room, under the usual limit of 255 bytes, for a number and an extension. */
const MAX_STEM_BYTES = 200;
const WINDOWS_DEVICE = /^(?=(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d\xb9\xb2\xb3]) *(?:\.|$))/i;

/** A name's stem and its extension with the dot, if it has one. */
export function splitExtension(name: string): [string, string] {
  const extension = /(?<=.)\.[a-z\d]{1,8}$/i.exec(name)?.[0] ?? '';
  return [name.slice(0, name.length - extension.length), extension];
}

function safeStem(stem: string): string {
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
    const fold = (name: string): string => name.normalize('NFC').toUpperCase().toLowerCase();
    const wanted = fold(safe + extension);
    let name = safe + extension;
    let number = this.#taken.get(wanted) ?? 1;
    while (this.#taken.has(fold(name))) name = `${safe}~${++number}${extension}`;
    this.#taken.set(fold(name), 1).set(wanted, number);
    return name;
  }
}

/** The file name that each entry extracts to, or null for an empty slot. */
export async function entryFileNames(container: Container): Promise<(string | null)[]> {
  const namesAreLabels = formatNamed(container.format)?.namesAreLabels;
  const digits = Math.max(2, String(container.entries.length - 1).length);
  const namer = new FileNamer();
  const names: (string | null)[] = [];
  for (const { index, name, id, source } of container.entries) {
    if (!source) {
      names.push(null);
      continue;
    }
    const label = name?.trim() ? name : undefined;
    const [stem, own] =
      label && !namesAreLabels ? splitExtension(label) : [label ?? id ?? String(index).padStart(digits, '0'), ''];
    const found = own ? undefined : (await detectFormat(source))?.extension;
    const fallback = label && !namesAreLabels ? own : '.bin';
    names.push(namer.take(stem, found ? `.${found}` : fallback));
  }
  return names;
}
