import { type ByteInput, copySource, CrikitError, type Entry, type Writer } from '@crikit/core';
import type { OpenOptions } from '../format.js';
import { openContainer } from '../open.js';
import { entryFileNames, MANIFEST_NAME } from './file-names.js';
import { findEntry } from './find-entry.js';
import { writeManifest } from './manifest.js';
import { noteEffectiveKeys } from './subkeys.js';

/** The options of {@link planExtraction}. */
export interface ExtractOptions extends OpenOptions {
  /** The entries to take, as {@link findEntry} understands them. By default all, and a `crikit.json` with them. */
  entries?: readonly (string | number)[];
}

/** What extracting a container comes to. Nothing is written until a file's writer is run. */
export interface Extraction {
  /** The files, under names that are unique and cannot leave the folder. `crikit.json` is last, and has no size yet. */
  readonly files: readonly { readonly name: string; readonly size: number | null; readonly write: Writer }[];
  /** For each entry that is left out because the container cannot give all of it, the reason. */
  readonly damage: readonly CrikitError[];
}

/** Lists the files that a container extracts to: its entries byte for byte, and a `crikit.json` that rebuilds it. */
export async function planExtraction(input: ByteInput, options: ExtractOptions = {}): Promise<Extraction> {
  const container = await openContainer(input, options);
  const names = await entryFileNames(container);
  const chosen = new Set<Entry>(options.entries ? [] : container.entries);
  for (const selector of options.entries ?? []) {
    const entry = await findEntry(container, selector);
    if (!entry.source) throw new CrikitError('argument', `slot ${entry.index} is empty`, { format: container.format });
    chosen.add(entry);
  }
  noteEffectiveKeys([...chosen], options);

  const files: Extraction['files'][number][] = [];
  const damage: CrikitError[] = [];
  for (const entry of chosen) {
    const { source } = entry;
    const name = names[entry.index];
    if (entry.damage) damage.push(entry.damage);
    else if (source && name) files.push({ name, size: source.size, write: (sink) => copySource(source, sink) });
  }

  const layout = options.entries ? undefined : container.layout?.bind(container);
  if (layout) {
    const write: Writer = async (sink) => sink.write(writeManifest(container.format, await layout(options), names));
    files.push({ name: MANIFEST_NAME, size: null, write });
  }
  return { files, damage };
}
