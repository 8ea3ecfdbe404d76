import { copySource, CrikitError, type JsonObject, type Writer } from '@crikit/core';
import { formOf } from '../encoding/original.js';
import type { KeyedOptions } from '../keys/keyring.js';
import { noteEffectiveKeys } from '../keys/subkeys.js';
import { FileNamer, MANIFEST_NAME, splitExtension } from '../tree/file-names.js';
import { findNode } from '../tree/find-node.js';
import { openTree, type TreeInput, type TreeNode } from '../tree/node.js';
import { writeManifest } from './manifest.js';

/** The options of {@link planExtraction}. */
export interface ExtractOptions extends KeyedOptions {
  /** The entries to take, as {@link findNode} understands them. By default all, and a `crikit.json` with them. */
  entries?: readonly (string | number)[];
}

/** What extracting a container comes to. Nothing is written until a file's writer is run. */
export interface Extraction {
  /** The files, under names that are unique and cannot leave the folder. `crikit.json` is last, and has no size yet. */
  readonly files: readonly { readonly name: string; readonly size: number | null; readonly write: Writer }[];
  /** For each entry that is left out because the container cannot give all of it, the reason. */
  readonly damage: readonly CrikitError[];
}

/** Each entry's file, and how its sound is encoded, so that it can be imitated after that file has been overwritten. */
async function describeFiles(children: readonly TreeNode[]): Promise<Map<number | undefined, JsonObject>> {
  const files = new Map<number | undefined, JsonObject>();
  for (const child of children) {
    const sound = await formOf(child).catch((error: unknown) => {
      if (error instanceof CrikitError && error.code !== 'io') return undefined;
      throw error;
    });
    files.set(child.entry?.index, { file: child.name, sound });
  }
  return files;
}

/** Lists the files that a container extracts to: its entries byte for byte, and a `crikit.json` that rebuilds it. */
export async function planExtraction(input: TreeInput, options: ExtractOptions = {}): Promise<Extraction> {
  const root = openTree(input, options);
  const container = options.entries ? null : await root.container(options);
  const chosen = new Set(container ? await root.children() : []);
  for (const selector of options.entries ?? []) chosen.add(await findNode(root, selector, options));
  noteEffectiveKeys([...chosen], options);

  const files: Extraction['files'][number][] = [];
  const damage: CrikitError[] = [];
  const namer = new FileNamer();
  for (const node of chosen) {
    if (node.isFolder) throw new CrikitError('argument', `${node.path} is a folder`);
    const { source } = node;
    // Entries of different containers may have one name.
    const name = container ? node.name : namer.take(...splitExtension(node.name));
    if (node.damage) damage.push(node.damage);
    else files.push({ name, size: source.size, write: (sink) => copySource(source, sink) });
  }

  const layout = container?.layout?.bind(container);
  if (container && layout) {
    const write: Writer = async (sink) =>
      sink.write(writeManifest(container.format, await layout(options), await describeFiles([...chosen])));
    files.push({ name: MANIFEST_NAME, size: null, write });
  }
  return { files, damage };
}
